// Mongoose on SQL tables: node mongoose-mapped.js URI DATABASE
// The collections are mappings of the tables in tests/support/writable_shop.py.

import assert from "node:assert/strict";
import { after, test } from "node:test";
import mongoose, { Schema } from "mongoose";

const [uri, dbName] = process.argv.slice(2);
await mongoose.connect(uri, { dbName, autoCreate: false, autoIndex: false, forceServerObjectId: true });
after(() => mongoose.disconnect());

const model = (name, fields) =>
  mongoose.model(name, new Schema({ _id: Number, ...fields }, { versionKey: false, collection: name }));
const Line = new Schema({ id: Number, sku: String, qty: Number }, { _id: false });
const Customer = model("customer", { name: String });
const Order = model("orders", { note: String, customer: { type: Number, ref: "customer" }, lines: [Line] });

test("create, populate, update and delete", async () => {
  await Customer.create({ _id: 3, name: "Zoë" });
  await Order.create({ _id: null, note: "new", customer: 3, lines: [{ sku: "a" }, { sku: "b" }] });
  const order = await Order.findOne({ note: "new" }).populate("customer");
  assert.deepEqual([order._id, order.customer.name], [100, "Zoë"]);

  order.lines.unshift({ sku: "c" });
  order.lines[1].qty = 5;
  await order.save();
  const lines = (await Order.findById(100)).lines.map((line) => [line.id, line.sku, line.qty]);
  assert.deepEqual(lines, [[102, "c", 1], [100, "a", 5], [101, "b", 1]]);

  const made = await Order.findOneAndUpdate({ note: "other" }, { lines: [{ sku: "d" }] }, { upsert: true, returnDocument: "after" });
  assert.deepEqual([made._id, made.lines[0].id], [101, 103]);

  await assert.rejects(Customer.deleteOne({ _id: 3 }), { code: 121 });
  await order.deleteOne();
  assert.equal((await Customer.deleteOne({ _id: 3 })).deletedCount, 1);
});
