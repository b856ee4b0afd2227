// Two Agenda workers that share one queue: node agenda.js URI DATABASE

import assert from "node:assert/strict";
import { after, test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { MongoBackend, MongoChangeStreamNotificationChannel } from "@agendajs/mongo-backend";
import { Agenda } from "agenda";
import { MongoClient } from "mongodb";

const [uri, database] = process.argv.slice(2);
const client = await MongoClient.connect(uri);
const db = client.db(database);
after(() => client.close());

async function startWorker(context, collection, jobs, options = {}) {
  const agenda = new Agenda({ backend: new MongoBackend({ mongo: db, collection }), processEvery: 50, ...options });
  for (const [name, job] of Object.entries(jobs)) agenda.define(name, job);
  context.after(() => agenda.stop(false));
  await agenda.start();
  return agenda;
}

async function untilFinished(collection, count) {
  while ((await db.collection(collection).countDocuments({ lastFinishedAt: { $type: "date" } })) < count) await sleep(20);
}

test("each job runs once, whichever worker locks it", async (context) => {
  const sent = [];
  const jobs = { mail: async (job) => void sent.push(job.attrs.data.to.number) };
  const workers = await Promise.all([startWorker(context, "mail", jobs), startWorker(context, "mail", jobs)]);
  const numbers = Array.from({ length: 20 }, (_, number) => number);
  await Promise.all(numbers.map((number) => workers[number % 2].now("mail", { to: { number } })));
  await untilFinished("mail", numbers.length);
  assert.deepEqual(sent.sort((a, b) => a - b), numbers);
});

test("a failure is recorded, and a dead worker's job is taken over", async (context) => {
  const jobs = { fail: () => Promise.reject(new Error("no paper")), orphan: async () => {} };
  await db.collection("print").insertOne({ name: "orphan", type: "normal", nextRunAt: new Date(0), lockedAt: new Date(0) });
  const agenda = await startWorker(context, "print", jobs);
  await agenda.now("fail");
  await untilFinished("print", 2);
  const failed = await agenda.queryJobs({ state: "failed" });
  assert.deepEqual(failed.jobs.map((job) => [job.name, job.failReason, job.failCount]), [["fail", "no paper", 1]]);
});

test("repeating and unique jobs are stored once, and can be cancelled", async (context) => {
  const agenda = await startWorker(context, "plans", {});
  for (const edition of [1, 2]) {
    await agenda.every("1 hour", "report", { edition }, { skipImmediate: true });
    await agenda.create("remind", { user: 7, edition }).unique({ "data.user": 7 }).schedule("in 1 day").save();
  }
  const { jobs } = await agenda.queryJobs();
  assert.deepEqual(jobs.map((job) => [job.name, job.data.edition]).sort(), [["remind", 2], ["report", 2]]);
  assert.equal(await agenda.cancel({ name: "remind" }), 1);
});

test("a change stream wakes a worker that hardly polls", async (context) => {
  const notificationChannel = new MongoChangeStreamNotificationChannel({ db, collection: "rare" });
  let woken = false;
  await startWorker(context, "rare", { wake: async () => (woken = true) }, { processEvery: "1 hour", notificationChannel });
  // Agenda does not say when its stream is open, so the first jobs may come too early.
  const producer = await startWorker(context, "rare", {});
  while (!woken) await Promise.all([producer.now("wake"), sleep(100)]);
  await untilFinished("rare", 1);
});
