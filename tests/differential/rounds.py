"""A run is a series of rounds. Each has a seed of its own, a new collection and a configuration."""

import tempfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass
from pathlib import Path

from cases.notation import show
from differential.comparison import Comparison
from differential.dispute import Dispute
from differential.operation import COLLECTION
from differential.peer import Peer
from differential.report import Tally, as_case
from differential.shrinking import shrink, signature
from differential.workload import LARGE, Workload
from support.mongod import MongodAbortedError, mongod
from support.process import Server

CONFIGURATIONS = [(layout, cache) for layout in ("paths", "folded") for cache in (False, True)]
ROUND_LENGTH = 1500
MEMORY = Path("/dev/shm")


@dataclass
class Peers:
    mongod: Peer
    uncached: Peer
    cached: Peer


@contextmanager
def start_servers() -> Iterator[Peers]:
    with ExitStack() as stack:
        scratch = tempfile.TemporaryDirectory(dir=MEMORY if MEMORY.is_dir() else None)
        folder = Path(stack.enter_context(scratch))
        folder.chmod(0o755)  # root runs PostgreSQL as another user
        (folder / "mongod").mkdir()
        # The test commands turn off its optimizations; see tolerances.py.
        flags = ["--setParameter", "enableTestCommands=1", "--slowms", "60000"]
        flags += ["--setParameter", "diagnosticDataCollectionEnabled=false"]
        ports = [stack.enter_context(mongod(folder / "mongod", *flags))]
        flags = ["--document-cache-mb", "0", "--postgres-setting", "max_wal_size=128MB"]
        uncached = stack.enter_context(Server(*flags, data_dir=folder / "shale"))
        ports += [uncached.port, stack.enter_context(Server(postgres=uncached.postgres)).port]
        yield Peers(*(stack.enter_context(closing(Peer(port))) for port in ports))


class Run:
    def __init__(self, report: Callable[[str], None], examples: int = 3) -> None:
        """`report` gets the first `examples` differences for each command and pair of codes."""
        self.report = report
        self.examples = examples
        self.tally = Tally()

    def rounds(self, seed: int, count: int) -> None:
        """Starts the servers, and runs `count` operations in rounds with the seeds from `seed` on.
        If mongod aborts, the rest of that round is left out."""
        end = self.tally.operations + count
        while self.tally.operations < end:
            before = self.tally.operations
            try:
                with start_servers() as peers:
                    while self.tally.operations < end:
                        self.round(peers, seed, end - self.tally.operations)
                        seed += 1
            except MongodAbortedError:
                if self.tally.operations == before:
                    raise
                self.tally.aborted_seeds.append(seed)
                seed += 1

    def round(self, peers: Peers, seed: int, most: int) -> None:
        layout, cache = CONFIGURATIONS[seed % len(CONFIGURATIONS)]
        configuration = f"{layout}, cache {'on' if cache else 'off'}"
        tally, workload = self.tally, Workload(seed)
        shale = peers.cached if cache else peers.uncached
        comparison = Comparison(peers.mongod, shale, peers.uncached, workload.options)
        comparison.create(layout)
        length, done = min(most, ROUND_LENGTH // (4 if workload.size == LARGE else 1)), 0
        while done < length:
            batch = workload.batch(comparison.documents, comparison.indexes)[: length - done]
            try:
                verdicts = comparison.run(batch)
            except OSError as error:
                error.add_note(f"in seed {seed}, at one of these:")
                error.add_note("\n".join(show(operation.command) for operation in batch))
                raise
            for operation, (answer, dispute) in zip(batch, verdicts, strict=True):
                done += 1
                tally.add(operation, answer)
                tally.configurations[configuration] += 1
                if dispute and self._is_new(dispute):
                    title = f"seed {seed}, operation {done} ({configuration})"
                    self.report(as_case(title, shrink(comparison, dispute)))
                if dispute and operation.changes_indexes:
                    length = done
        tally.tolerated += comparison.tolerated
        if shale.ask({"validate": COLLECTION}).results != [{"valid": True}]:
            tally.add_difference("validate")
            self.report(f"# seed {seed} ({configuration}): the collection is not valid at the end")

    def _is_new(self, dispute: Dispute) -> bool:
        kind = "{} with the errors {} in mongod and {} in Shale".format(*signature(dispute))
        return self.tally.add_difference(kind) <= self.examples
