// An application's everyday work through the Node driver: node application.js URI DATABASE

import assert from "node:assert/strict";
import { Decimal128, Long, MongoClient } from "mongodb";

const [uri, database] = process.argv.slice(2);
const client = new MongoClient(uri, { compressors: ["zlib"], promoteLongs: false });
const books = client.db(database).collection("books");

try {
  const dune = {
    _id: 0,
    title: "Dune",
    author: { name: "Herbert", born: new Date("1920-10-08") },
    price: Decimal128.fromString("9.90"),
    sold: Long.fromString("20000000000"),
    tags: ["desert", "classic"],
  };
  await books.insertOne(dune);
  assert.deepEqual(await books.findOne({ "author.name": "Herbert" }), dune);
  await assert.rejects(books.insertOne(dune), { code: 11000, keyValue: { _id: 0 } });

  await books.insertMany(Array.from({ length: 250 }, (_, i) => ({ _id: i + 1, shelf: i % 5 })));
  assert.equal(await books.createIndex({ shelf: 1 }, { background: true }), "shelf_1");
  assert.equal((await books.find({ shelf: { $gte: 0 } }, { batchSize: 40 }).toArray()).length, 250);

  assert.equal((await books.updateMany({ shelf: 4 }, { $inc: { shelf: 1 } })).modifiedCount, 50);
  assert.equal((await books.deleteMany({ shelf: { $lt: 3 } })).deletedCount, 150);
  const shelves = books.aggregate([{ $group: { _id: "$shelf", n: { $sum: 1 } } }, { $sort: { _id: 1 } }]);
  assert.deepEqual(await shelves.toArray(), [
    { _id: null, n: 1 },
    { _id: 3, n: 50 },
    { _id: 5, n: 50 },
  ]);

  const abandoned = books.find({}, { batchSize: 1 });
  await abandoned.next();
  await abandoned.close();
} finally {
  await client.close();
}
