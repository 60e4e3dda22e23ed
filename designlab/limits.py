"""Every size limit, in one place."""

from dataclasses import dataclass

from designlab.errors import DesignError

MAX_ITERATIONS = 10**13
MAX_SECONDS = 86_400.0
MAX_SEED = 2**63 - 1
MAX_RESTARTS = 10_000
MAX_NAME_LENGTH = 200  # of a factor's name, unit or label
MAX_LEVELS = 1000  # of a categorical or discrete factor
MAX_MEASUREMENTS = 1001  # that an empirical factor keeps; of more, so many quantiles
MAX_SLICES = 1000
MAX_CONSTRAINTS = 50
MAX_CONSTRAINT_LENGTH = 2000
MAX_CONSTRAINT_DEPTH = 32
MAX_EXPONENT = 100
MAX_EMULATED_RUNS = 2000  # with results; the time grows with their cube
MAX_EMULATED_FACTORS = 100
MAX_NEXT_RUNS = 1000  # guided or for validation, in one batch
MAX_TRAY_DESIGNS = 24
MAX_TRAY_VALUES = 2**23
MAX_UNDO_STEPS = 100
MAX_UNDO_BYTES = 128 * 2**20  # of designs and files that only Undo can bring back
SERVER_BYTES = 1200 * 2**20  # for all visitors' designs and work, in one server process
MAX_RUN_NUMBER = 10**15
MAX_FILE_COLUMNS = 16_384
MAX_LINE_LENGTH = 2**21
FILE_CELLS_PER_VALUE = 2  # a file may hold responses beside the design
SPARE_LINES = 1000  # for titles, comments and footers
MAX_SHEETS = 64  # that are looked at in a workbook
MAX_SHEET_ROWS = 2**20
MAX_SHEET_VALUES = 2**24
UNPACKED_PER_FILE_BYTE = 4  # a workbook may unpack to this many times the largest file
MAX_COMPRESSION = 100  # of a workbook that unpacks to more than FREELY_UNPACKED bytes
FREELY_UNPACKED = 8 * 2**20
MAX_RECIPE_DEPTH = 12
MAX_HISTORY_READ = 100_000


@dataclass(frozen=True)
class Limits:
    """The largest design and file that one way of using designlab accepts."""

    where: str
    runs: int
    factors: int
    cells: int
    file_bytes: int

    def allows(self, n: int, p: int) -> bool:
        return n <= self.runs and p <= self.factors and n * p <= self.cells

    def check_size(self, n: int, p: int) -> None:
        """Refuse a design that is too large, before anything is allocated."""
        for name, word, size, most in (
            ("n", "runs", n, self.runs),
            ("p", "factors", p, self.factors),
        ):
            if size > most:
                message = f"{self.where} takes at most {most:,} {word}, not {size:,}."
                raise DesignError(message, name, [{name: most}])
        if n * p > self.cells:
            raise DesignError(
                f"{self.where} takes at most {self.cells:,} values (n × p), not {n * p:,}. "
                f"With {p:,} factors, use up to {self.cells // p:,} runs.",
                "n",
                [{"n": self.cells // p}],
            )

    def check_file(self, size: int) -> None:
        if size > self.file_bytes:
            most = self.file_bytes // 2**20
            raise DesignError(f"{self.where} reads files of up to {most} MiB; this one is larger.")

    def check_unpacked(self, size: int, unpacked: int) -> None:
        """Refuse a zip bomb by the sizes that it declares, before any of it is unpacked."""
        most = UNPACKED_PER_FILE_BYTE * self.file_bytes
        if unpacked > min(most, max(FREELY_UNPACKED, MAX_COMPRESSION * size)):
            raise DesignError(
                f"The workbook unpacks to {unpacked // 2**20:,} MiB. {self.where} reads those that "
                f"unpack to at most {most // 2**20:,} MiB and {MAX_COMPRESSION} times their size."
            )


LIBRARY = Limits("designlab", runs=2**24, factors=4096, cells=2**27, file_bytes=256 * 2**20)
APP = Limits("The app", runs=16_384, factors=256, cells=16_384 * 256, file_bytes=25 * 2**20)
