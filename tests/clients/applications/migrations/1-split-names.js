export const up = (db) =>
  db.collection("people").updateMany({}, [
    { $set: { name: { $split: ["$name", " "] } } },
    { $set: { name: { $arrayToObject: { $zip: { inputs: [["first", "last"], "$name"] } } } } },
  ]);

export const down = (db) =>
  db.collection("people").updateMany({}, [{ $set: { name: { $concat: ["$name.first", " ", "$name.last"] } } }]);
