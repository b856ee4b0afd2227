"""An ordinary PyMongo application: it keeps a few orders, and reports on them."""

import os

from pymongo import MongoClient

ORDERS = [
    {"_id": 1, "city": "Oslo", "items": [{"name": "tea", "count": 2}, {"name": "jam", "count": 1}]},
    {"_id": 2, "city": "Lima", "items": [{"name": "tea", "count": 3}]},
    {"_id": 3, "city": "Oslo", "items": [{"name": "rye", "count": 4}]},
]
BEST_SELLERS = [
    {"$unwind": "$items"},
    {"$group": {"_id": "$items.name", "sold": {"$sum": "$items.count"}}},
    {"$sort": {"sold": -1}},
]


def main() -> None:
    with MongoClient(
        os.environ["MONGODB_URI"],
        username=os.environ["MONGODB_USER"],
        password=os.environ["MONGODB_PASSWORD"],
    ) as client:
        orders = client.shop.orders
        for order in ORDERS:
            orders.replace_one({"_id": order["_id"]}, order, upsert=True)
        for item in orders.aggregate(BEST_SELLERS):
            print(f"{item['_id']}: {item['sold']} sold")
    print("In SQL: SELECT name_s, sum(count_i) FROM shop.orders_items GROUP BY 1")


if __name__ == "__main__":
    main()
