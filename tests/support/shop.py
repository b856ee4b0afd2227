"""Three ordinary SQL tables, their mapping, and the documents that it makes of them."""

from datetime import datetime

from bson import Decimal128

TABLES = """
    CREATE TABLE address (id integer PRIMARY KEY, city text, zip_code text);
    CREATE TABLE orders (id integer PRIMARY KEY, placed_at timestamptz NOT NULL, note text,
                         bill_to_id integer REFERENCES address);
    CREATE TABLE order_line (order_id integer REFERENCES orders, line_no integer, sku text,
                             price numeric(8, 2), PRIMARY KEY (order_id, line_no));
    INSERT INTO address VALUES (1, 'Oslo', '0150'), (2, 'Lyon', NULL);
    INSERT INTO orders VALUES (1, '2024-03-01 10:00Z', 'gift', 1),
                              (2, '2024-03-02 10:00Z', NULL, 2),
                              (3, '2024-03-03 10:00Z', NULL, NULL);
    INSERT INTO order_line VALUES (1, 2, 'ink', 4.5), (1, 1, 'pen', 12), (2, 1, 'pen', 11.5);
"""


def orders_mapping(schema: str) -> dict:
    return {
        "schema": schema,
        "table": "orders",
        "key": "id",
        "fields": {
            "placedAt": "placed_at",
            "note": "note",
            "billTo": {
                "table": "address",
                "on": {"id": "bill_to_id"},
                "fields": {"id": "id", "city": "city", "zipCode": "zip_code"},
            },
            "lines": {
                "table": "order_line",
                "on": {"order_id": "id"},
                "array": True,
                "order": {"line_no": 1},
                "fields": {"lineNo": "line_no", "sku": "sku", "price": "price"},
            },
        },
    }


ORDERS = [
    {
        "_id": 1,
        "placedAt": datetime(2024, 3, 1, 10),
        "note": "gift",
        "billTo": {"id": 1, "city": "Oslo", "zipCode": "0150"},
        "lines": [
            {"lineNo": 1, "sku": "pen", "price": Decimal128("12.00")},
            {"lineNo": 2, "sku": "ink", "price": Decimal128("4.50")},
        ],
    },
    {
        "_id": 2,
        "placedAt": datetime(2024, 3, 2, 10),
        "billTo": {"id": 2, "city": "Lyon"},
        "lines": [{"lineNo": 1, "sku": "pen", "price": Decimal128("11.50")}],
    },
    {"_id": 3, "placedAt": datetime(2024, 3, 3, 10), "lines": []},
]
