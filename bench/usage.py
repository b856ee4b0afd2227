"""What a server and its private cluster use: CPU time, memory and disk, from /proc and SQL."""

import os
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import psycopg

TICKS_PER_SECOND = os.sysconf("SC_CLK_TCK")


def stat_fields(pid: int | str) -> list[str]:
    """The fields of proc_pid_stat(5) that follow the program's name."""
    return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()


def cpu_seconds(pid: int) -> float:
    """With that of the children that have ended."""
    return sum(map(int, stat_fields(pid)[11:15])) / TICKS_PER_SECOND


def private_megabytes(pid: int) -> float:
    """Without mapped files and PostgreSQL's shared buffers, whose size is fixed."""
    for line in Path(f"/proc/{pid}/smaps_rollup").read_text().splitlines():
        if line.startswith("Pss_Anon:"):
            return int(line.split()[1]) / 1000
    return 0


@dataclass
class Usage:
    pid: int
    data_dir: Path

    @property
    def postgres(self) -> str:
        return f"host={self.data_dir}/postgres user=shale dbname=postgres"

    def postgres_processes(self) -> list[int]:
        postmaster = (self.data_dir / "postgres/postmaster.pid").read_text().split()[0]
        children = []
        for entry in filter(str.isdigit, os.listdir("/proc")):
            with suppress(OSError):
                if stat_fields(entry)[1] == postmaster:
                    children.append(int(entry))
        return [int(postmaster), *children]

    def cpu_seconds(self) -> float:
        """Of Shale and PostgreSQL together."""
        while True:
            # A process that ends meanwhile moves its time to the postmaster's, so start again.
            with suppress(ProcessLookupError, FileNotFoundError):
                processes = self.postgres_processes()
                return cpu_seconds(self.pid) + sum(map(cpu_seconds, processes))

    def shale_megabytes(self) -> float:
        return private_megabytes(self.pid)

    def postgres_megabytes(self) -> float:
        total = 0.0
        for pid in self.postgres_processes():
            with suppress(OSError):
                total += private_megabytes(pid)
        return total

    def pages_read(self) -> int:
        """From PostgreSQL's buffers or the disk. Other work on the machine does not change this."""
        with psycopg.connect(self.postgres) as sql:
            [(pages,)] = sql.execute("SELECT sum(blks_hit + blks_read) FROM pg_stat_database")
            return int(pages)

    def disk_megabytes(self) -> dict[str, float]:
        """Of each table with its indexes. The write-ahead log is bounded by max_wal_size."""
        with psycopg.connect(self.postgres) as sql:
            sizes = sql.execute(
                "SELECT oid::regclass::text, pg_total_relation_size(oid) FROM pg_class"
                " WHERE relkind = 'r'"
            )
            return {name: size / 1e6 for name, size in sizes if size is not None}
