// node bank.js URI DATABASE: see test_bank.py.
import assert from "node:assert/strict";
import { MongoClient } from "mongodb";

const [uri, database] = process.argv.slice(2);
const client = new MongoClient(uri);
const accounts = client.db(database).collection("accounts");

async function transfers(worker) {
  await client.withSession(async (session) => {
    for (let round = 0; round < 5; round++) {
      await session.withTransaction(async () => {
        await accounts.updateOne({ _id: worker }, { $inc: { balance: -worker - 1 } }, { session });
        await accounts.updateOne({ _id: (worker + 1) % 4 }, { $inc: { balance: worker + 1 } }, { session });
        const all = await accounts.find({}, { session }).toArray();
        assert.equal(all.reduce((sum, account) => sum + account.balance, 0), 400);
      });
    }
  });
}

const replica = {};
async function follow(stream) {
  for (let count = 0; count < 20; count++) {
    const event = await stream.next();
    replica[event.documentKey._id] = event.updateDescription.updatedFields.balance;
  }
  const token = stream.resumeToken;
  await stream.close();
  return token;
}

const stream = accounts.watch([], { maxAwaitTimeMS: 50 });
assert.equal(await stream.tryNext(), null);
await Promise.all([0, 1, 2, 3].map(transfers));
await follow(accounts.watch([], { resumeAfter: await follow(stream) }));
console.log(Object.values(replica).join(" "));
await client.close();
