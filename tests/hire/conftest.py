import pytest

from tests.support import cli


@pytest.fixture
def hire(tmp_path):
    def run(rows, flags="", config=None, header="queue,start,staff"):
        (tmp_path / "plan.csv").write_text("\n".join([header, *rows]) + "\n", encoding="utf-8")
        (tmp_path / "config.yaml").write_text(config or "")
        more = ["--config", tmp_path / "config.yaml"] if config else []
        return cli(f"hire {flags}", tmp_path / "plan.csv", *more)

    return run
