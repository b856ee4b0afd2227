// A library's models in Mongoose: node mongoose.js URI DATABASE

import assert from "node:assert/strict";
import { after, test } from "node:test";
import mongoose, { Schema } from "mongoose";

const [uri, dbName] = process.argv.slice(2);
await mongoose.connect(uri, { dbName });
after(() => mongoose.disconnect());

const authorSchema = new Schema({
  name: { type: String, required: true },
  email: { type: String, unique: true, sparse: true, lowercase: true },
});
authorSchema.index({ name: 1 }, { collation: { locale: "en", strength: 2 } });
authorSchema.virtual("items", { ref: "Item", localField: "_id", foreignField: "authors" });
authorSchema.virtual("itemCount", { ref: "Item", localField: "_id", foreignField: "authors", count: true });
const Author = mongoose.model("Author", authorSchema);

const Item = mongoose.model(
  "Item",
  new Schema(
    {
      title: { type: String, required: true, index: true },
      authors: [{ type: Schema.Types.ObjectId, ref: "Author" }],
      copies: { type: Number, min: 0, default: 1 },
      price: Schema.Types.Decimal128,
      titles: { type: Map, of: String },
      reviews: [{ stars: { type: Number, max: 5 }, text: String }],
    },
    { timestamps: true, discriminatorKey: "kind" },
  ),
);
const Book = Item.discriminator("Book", new Schema({ isbn: { type: String, unique: true } }));
const Film = Item.discriminator("Film", new Schema({ minutes: { type: Number, required: true } }));

const Loan = mongoose.model(
  "Loan",
  new Schema({ item: { type: Schema.Types.ObjectId, ref: "Item" }, reader: String }, { optimisticConcurrency: true }),
);
await Promise.all([Author, Item, Book, Film, Loan].map((model) => model.init()));

const [ada, ben] = await Author.create([{ name: "Ada", email: "ADA@example.org" }, { name: "Ben" }]);
const rivers = await Book.create({ title: "Rivers", isbn: "1", authors: [ben, ada], price: "9.90", copies: 2 });
const tides = await Film.create({ title: "Tides", minutes: 90, authors: [ada], titles: { de: "Gezeiten" } });
await Film.create({ title: "Dunes", minutes: 75 });

const titles = (items) => items.map((item) => item.title);

test("populate follows references, virtuals and two levels", async () => {
  const book = await Item.findById(rivers).populate("authors", "name -_id").lean();
  assert.deepEqual(book.authors, [{ name: "Ben" }, { name: "Ada" }]);

  const authors = await Author.find()
    .sort("name")
    .populate(["itemCount", { path: "items", options: { sort: "-title" }, perDocumentLimit: 1 }]);
  assert.deepEqual(
    authors.map((author) => [author.itemCount, titles(author.items)]),
    [[2, ["Tides"]], [1, ["Rivers"]]],
  );

  const loan = await Loan.create({ item: rivers, reader: "Cy" });
  await loan.populate({ path: "item", populate: { path: "authors", match: { name: /^a/i } } });
  assert.deepEqual(loan.item.authors.map((author) => author.email), ["ada@example.org"]);
});

test("discriminators share a collection, and their unique index is partial", async () => {
  const items = await Item.find().sort("title");
  assert.deepEqual(items.map((item) => item.constructor), [Film, Book, Film]);
  assert.deepEqual(await Film.aggregate().group({ _id: null, minutes: { $avg: "$minutes" } }), [
    { _id: null, minutes: 82.5 },
  ]);
  assert.equal(await Book.countDocuments(), 1);
  await assert.rejects(Book.create({ title: "Copy", isbn: "1" }), { code: 11000, keyValue: { isbn: "1" } });
});

test("the schema validates, and so does the server from its JSON Schema", async () => {
  await assert.rejects(Film.create({ title: "No length" }), { name: "ValidationError" });
  await assert.rejects(Item.updateOne({}, { copies: -1 }, { runValidators: true }), { name: "ValidationError" });

  const validator = { $jsonSchema: authorSchema.toJSONSchema({ useBsonType: true }) };
  await Author.db.db.command({ collMod: "authors", validator });
  await assert.rejects(Author.collection.insertOne({ name: 5 }), (error) => {
    assert.equal(error.code, 121);
    assert.equal(error.errInfo.details.schemaRulesNotSatisfied[0].propertiesNotSatisfied[0].propertyName, "name");
    return true;
  });

  const batch = [{ name: "Cy" }, { name: "Twin", email: "ada@example.org" }, { name: "Di" }];
  await assert.rejects(Author.insertMany(batch, { ordered: false }), (error) => {
    assert.deepEqual(error.insertedDocs.map((author) => author.name), ["Cy", "Di"]);
    return true;
  });
});

test("save writes what changed in subdocuments, maps and arrays", async () => {
  const film = await Item.findById(tides);
  film.reviews.push({ stars: 3, text: "Long" }, { stars: 5 });
  film.titles.set("fr", "Marées");
  await film.save();
  film.reviews[0].stars = 4;
  await film.save();
  film.reviews[1].deleteOne();
  film.authors.addToSet(ben._id);
  await film.save();
  assert.deepEqual((await Item.findById(tides)).toObject(), film.toObject());
  assert.deepEqual(titles(await Item.find({ "titles.fr": "Marées" }).elemMatch("reviews", { stars: 4 })), ["Tides"]);
});

test("a stale document is not saved", async () => {
  const first = await Loan.create({ reader: "Di" });
  const second = await Loan.findById(first);
  await first.set({ reader: "Ed" }).save();
  await assert.rejects(second.set({ reader: "Flo" }).save(), { name: "VersionError" });
});

test("a transaction rolls back, and readers who compete get a copy each", async () => {
  const lend = (reader) =>
    mongoose.connection.transaction(async (session) => {
      await Loan.create([{ item: rivers, reader }], { session });
      const book = await Item.findById(rivers).session(session);
      book.copies -= 1;
      await book.save();
    });
  const outcomes = await Promise.allSettled(["R1", "R2", "R3", "R4"].map(lend));
  assert.deepEqual(outcomes.map((outcome) => outcome.reason?.name ?? "lent").sort(), [
    "ValidationError", "ValidationError", "lent", "lent",
  ]);
  assert.equal(await Loan.countDocuments({ reader: /^R/ }), 2);
  assert.equal((await Item.findById(rivers)).copies, 0);
});

test("upserts, bulk writes, cursors and collations", async () => {
  const options = { upsert: true, returnDocument: "after", includeResultMetadata: true };
  const made = await Book.findOneAndUpdate({ isbn: "2" }, { title: "Lakes" }, options);
  assert.deepEqual([made.lastErrorObject.updatedExisting, made.value.kind, made.value.copies], [false, "Book", 1]);

  const written = await Film.bulkWrite([
    { updateMany: { filter: {}, update: { $inc: { minutes: 1 } } } },
    { deleteOne: { filter: { title: "Dunes" } } },
  ]);
  assert.deepEqual([written.modifiedCount, written.deletedCount], [2, 1]);

  const seen = [];
  await Item.find().sort("title").cursor({ batchSize: 2 }).eachAsync((item) => seen.push(item));
  assert.deepEqual(titles(seen), ["Lakes", "Rivers", "Tides"]);
  assert.deepEqual(await Author.distinct("name", { name: "aDA" }).collation({ locale: "en", strength: 2 }), ["Ada"]);
});

test("syncIndexes recognizes its own indexes, and drops others", async () => {
  await Author.collection.createIndex({ stray: 1 });
  assert.deepEqual(await Author.syncIndexes(), ["stray_1"]);
  assert.deepEqual(await Author.diffIndexes(), { toDrop: [], toCreate: [] });
});
