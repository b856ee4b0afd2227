// go run . URI DATABASE: see test_bank.py.
package main

import (
	"context"
	"fmt"
	"os"
	"sync"

	"go.mongodb.org/mongo-driver/v2/bson"
	"go.mongodb.org/mongo-driver/v2/mongo"
	"go.mongodb.org/mongo-driver/v2/mongo/options"
)

var ctx = context.Background()

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func transfer(ctx context.Context, accounts *mongo.Collection, worker int) error {
	for _, move := range [][2]int{{worker, -worker - 1}, {(worker + 1) % 4, worker + 1}} {
		change := bson.M{"$inc": bson.M{"balance": move[1]}}
		if _, err := accounts.UpdateByID(ctx, move[0], change); err != nil {
			return err
		}
	}
	cursor, err := accounts.Find(ctx, bson.M{})
	if err != nil {
		return err
	}
	var total int32
	for cursor.Next(ctx) {
		total += cursor.Current.Lookup("balance").Int32()
	}
	if total != 400 {
		return fmt.Errorf("the total is %d", total)
	}
	return nil
}

func follow(stream *mongo.ChangeStream, replica *[4]int32) bson.Raw {
	defer stream.Close(ctx)
	for count := 0; count < 20; count++ {
		if !stream.Next(ctx) {
			panic(stream.Err())
		}
		balance := stream.Current.Lookup("updateDescription", "updatedFields", "balance")
		replica[stream.Current.Lookup("documentKey", "_id").Int32()] = balance.Int32()
	}
	return stream.ResumeToken()
}

func main() {
	client := must(mongo.Connect(options.Client().ApplyURI(os.Args[1])))
	defer client.Disconnect(ctx)
	accounts := client.Database(os.Args[2]).Collection("accounts")
	stream := must(accounts.Watch(ctx, mongo.Pipeline{}))

	var workers sync.WaitGroup
	for worker := 0; worker < 4; worker++ {
		workers.Add(1)
		go func(worker int) {
			defer workers.Done()
			session := must(client.StartSession())
			defer session.EndSession(ctx)
			for round := 0; round < 5; round++ {
				must(session.WithTransaction(ctx, func(ctx context.Context) (any, error) {
					return nil, transfer(ctx, accounts, worker)
				}))
			}
		}(worker)
	}
	workers.Wait()

	var replica [4]int32
	resume := options.ChangeStream().SetResumeAfter(follow(stream, &replica))
	follow(must(accounts.Watch(ctx, mongo.Pipeline{}, resume)), &replica)
	fmt.Println(replica[0], replica[1], replica[2], replica[3])
}
