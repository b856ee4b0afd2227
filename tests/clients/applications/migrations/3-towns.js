export const up = (db, client) =>
  client.withSession((session) =>
    session.withTransaction(async () => {
      const towns = await db.collection("members").aggregate([{ $sortByCount: "$address.town" }], { session }).toArray();
      await db.collection("towns").insertMany(towns, { session });
    }),
  );

export const down = (db) => db.dropCollection("towns");
