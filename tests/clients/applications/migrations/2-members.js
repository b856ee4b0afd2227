export async function up(db) {
  await db.collection("people").createIndex({ "name.last": 1 }, { unique: true });
  await db.collection("people").updateMany({}, { $rename: { town: "address.town" } });
  await db.renameCollection("people", "members");
  await db.command({ collMod: "members", validator: { $jsonSchema: { required: ["address"] } } });
}

export async function down(db) {
  await db.command({ collMod: "members", validator: {} });
  const people = await db.renameCollection("members", "people");
  await people.updateMany({}, { $rename: { "address.town": "town" } });
  await people.updateMany({}, { $unset: { address: "" } });
  await people.dropIndex("name.last_1");
}
