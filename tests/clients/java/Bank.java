// java Bank.java URI DATABASE: see test_bank.py.

import static com.mongodb.client.model.Filters.eq;
import static com.mongodb.client.model.Updates.inc;

import com.mongodb.client.ClientSession;
import com.mongodb.client.MongoChangeStreamCursor;
import com.mongodb.client.MongoClient;
import com.mongodb.client.MongoClients;
import com.mongodb.client.MongoCollection;
import com.mongodb.client.model.changestream.ChangeStreamDocument;
import java.util.stream.IntStream;
import org.bson.BsonDocument;
import org.bson.Document;

class Bank {
  static final int[] replica = new int[4];

  static Void transfer(MongoCollection<Document> accounts, ClientSession session, int worker) {
    accounts.updateOne(session, eq(worker), inc("balance", -worker - 1));
    accounts.updateOne(session, eq((worker + 1) % 4), inc("balance", worker + 1));
    int total = 0;
    for (Document account : accounts.find(session)) total += account.getInteger("balance");
    if (total != 400) throw new AssertionError("the total is " + total);
    return null;
  }

  static BsonDocument follow(MongoChangeStreamCursor<ChangeStreamDocument<Document>> stream) {
    try (stream) {
      for (int count = 0; count < 20; count++) {
        var event = stream.next();
        replica[event.getDocumentKey().getInt32("_id").getValue()] =
            event.getUpdateDescription().getUpdatedFields().getInt32("balance").getValue();
      }
      return stream.getResumeToken();
    }
  }

  public static void main(String[] arguments) {
    try (MongoClient client = MongoClients.create(arguments[0])) {
      var accounts = client.getDatabase(arguments[1]).getCollection("accounts");
      var stream = accounts.watch().cursor();
      IntStream.range(0, 4).parallel().forEach(worker -> {
        try (ClientSession session = client.startSession()) {
          for (int round = 0; round < 5; round++) {
            session.withTransaction(() -> transfer(accounts, session, worker));
          }
        }
      });
      follow(accounts.watch().resumeAfter(follow(stream)).cursor());
      System.out.printf("%d %d %d %d%n", replica[0], replica[1], replica[2], replica[3]);
    }
  }
}
