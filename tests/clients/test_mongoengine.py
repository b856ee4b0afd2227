"""A blog's models in MongoEngine."""

from datetime import datetime
from decimal import Decimal

import mongoengine as me
import pytest


class Writer(me.Document):
    number = me.SequenceField()
    name = me.StringField(required=True, unique=True)
    portrait = me.FileField()


class Comment(me.EmbeddedDocument):
    by = me.StringField()
    votes = me.IntField(default=0)


class Post(me.Document):
    title = me.StringField()
    writer = me.ReferenceField(Writer, reverse_delete_rule=me.CASCADE)
    readers = me.ListField(me.ReferenceField(Writer, dbref=True, reverse_delete_rule=me.PULL))
    tags = me.ListField(me.StringField())
    comments = me.EmbeddedDocumentListField(Comment)
    views = me.IntField(default=0)
    extra = me.DictField()
    meta = {  # noqa: RUF012 (MongoEngine's spelling)
        "allow_inheritance": True,
        "ordering": ["title"],
        "indexes": ["tags", ("writer", "-views"), "#title"],
    }


class PaidPost(Post):
    price = me.Decimal128Field()
    until = me.DateTimeField()


class Visit(me.DynamicDocument):
    meta = {"max_documents": 3, "max_size": 4096}  # noqa: RUF012


@pytest.fixture(autouse=True)
def blog(server, db):
    me.connect(db.name, host=server.uri, uuidRepresentation="standard")
    ada, ben = (Writer(name=name).save() for name in ["Ada", "Ben"])
    comments = [Comment(by="x"), Comment(by="y", votes=2)]
    Post(title="Rain", writer=ada, readers=[ben], tags=["a", "b"], comments=comments).save()
    price, until = Decimal("1.50"), datetime(2030, 1, 1)
    PaidPost(title="Snow", writer=ben, tags=["b"], views=5, price=price, until=until).save()
    yield
    me.disconnect()


def titles(*conditions, **lookups):
    return list(Post.objects(*conditions, **lookups).scalar("title"))


def test_queries_and_inheritance():
    assert [type(post) for post in Post.objects] == [Post, PaidPost]
    assert PaidPost.objects.get(price__lt=2, until__gt=datetime(2029, 1, 1)).writer.number == 2
    assert titles(me.Q(title__iendswith="AIN") | me.Q(views__gte=5)) == ["Rain", "Snow"]
    assert titles(tags__all=["a", "b"], comments__match={"by": "y", "votes__gt": 1}) == ["Rain"]
    assert titles(tags__size=1, title__not__contains="ai") == ["Snow"]
    assert [post.title for post in Post.objects.order_by("-views")[1:]] == ["Rain"]
    sliced = Post.objects.fields(slice__comments=[1, 1]).first()
    assert [comment.by for comment in sliced.comments] == ["y"]
    assert (Post.objects.sum("views"), Post.objects.average("views")) == (5, 2.5)
    assert sorted(Post.objects.distinct("tags")) == ["a", "b"]


def test_updates():
    Post.objects(comments__by="y").update(inc__comments__S__votes=1, push__tags__0=["z"])
    post = Post.objects(title="Rain").modify(new=True, set__extra__seen__by=["Ben"], max__views=3)
    assert (post.tags, post.comments[1].votes, post.views) == (["z", "a", "b"], 3, 3)
    post.comments.filter(by="x").delete()
    del post.extra["seen"]
    post.save(save_condition={"views": 3})
    assert (len(post.reload().comments), post.extra) == (1, {})
    assert type(PaidPost.objects(title="Hail").upsert_one(set__views=1)) is PaidPost
    assert PaidPost.objects.count() == 2


def test_indexes_and_delete_rules():
    with pytest.raises(me.NotUniqueError):
        Writer(name="Ada").save()
    assert Post.compare_indexes() == {"missing": [], "extra": []}
    assert [reader.name for reader in Post.objects.select_related()[0].readers] == ["Ben"]
    Writer.objects(name="Ben").delete()
    assert [(post.title, post.readers) for post in Post.objects] == [("Rain", [])]


def test_files_and_a_capped_collection():
    ada = Writer.objects.get(name="Ada")
    ada.portrait.put(b"\x89PNG", content_type="image/png")
    assert ada.save().reload().portrait.read() == b"\x89PNG"
    for page in range(5):
        Visit(page=page).save()
    assert [visit.page for visit in Visit.objects] == [2, 3, 4]
