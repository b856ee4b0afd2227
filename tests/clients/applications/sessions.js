// An Express site that keeps its sessions with connect-mongo: node sessions.js URI DATABASE

import assert from "node:assert/strict";
import { once } from "node:events";
import { after, test } from "node:test";
import MongoStore from "connect-mongo";
import express from "express";
import session from "express-session";
import { MongoClient } from "mongodb";

const [uri, dbName] = process.argv.slice(2);
const client = await MongoClient.connect(uri);
after(() => client.close());

// Returns the store's collection, and a function that makes a browser with a cookie of its own.
async function openSite(context, options) {
  const site = express();
  const store = MongoStore.create({ client, dbName, ...options });
  site.use(session({ store, secret: "test", resave: false, saveUninitialized: false, cookie: { maxAge: 60_000 } }));
  site.get("/add/:item", (request, response) => {
    (request.session.cart ??= []).push({ item: request.params.item });
    response.json(request.session.cart.length);
  });
  site.get("/cart", (request, response) => response.json(request.session.cart ?? []));
  site.get("/leave", (request, response) => request.session.destroy((error) => response.json(error ?? "gone")));
  const server = site.listen(0, "127.0.0.1");
  await once(server, "listening");
  context.after(() => server.close());

  const browser = () => {
    let cookie = "";
    return async (path) => {
      const response = await fetch(`http://127.0.0.1:${server.address().port}${path}`, { headers: { cookie } });
      cookie = response.headers.get("set-cookie")?.split(";")[0] ?? cookie;
      return response.json();
    };
  };
  return [client.db(dbName).collection(options.collectionName), browser];
}

for (const options of [
  { collectionName: "as_text" },
  { collectionName: "as_documents", stringify: false },
]) {
  test(`sessions are kept, touched, expired and destroyed ${options.collectionName}`, async (context) => {
    const [sessions, browser] = await openSite(context, options);
    const [first, second] = [browser(), browser()];
    assert.deepEqual([await first("/add/pen"), await second("/add/map"), await first("/add/ink")], [1, 1, 2]);

    const soon = new Date(Date.now() + 30_000);
    await sessions.updateMany({}, { $set: { expires: soon } });
    assert.deepEqual(await first("/cart"), [{ item: "pen" }, { item: "ink" }]);
    assert.equal(await sessions.countDocuments({ expires: { $gt: soon } }), 1);

    assert.equal(await first("/leave"), "gone");
    assert.equal(await sessions.countDocuments(), 1);

    await sessions.updateMany({}, { $set: { expires: new Date(0) } });
    assert.deepEqual(await second("/cart"), []);
    const expiry = (await sessions.indexes()).find((index) => index.name === "expires_1");
    assert.equal(expiry.expireAfterSeconds, 0);
  });
}
