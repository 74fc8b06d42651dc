"""A study past the limit of values is refused as it is read."""

import pytest
import yaml

import uspcal
from uspcal.study import document

LIMIT = 100


@pytest.fixture(params=[False, True], ids=["python", "libyaml"])
def refusal(request, tmp_path, monkeypatch):
    monkeypatch.setattr(yaml, "__with_libyaml__", request.param and yaml.__with_libyaml__)
    monkeypatch.setattr(document, "MAX_VALUES", LIMIT)

    def read(text):
        (tmp_path / "study.yaml").write_text(text, encoding="utf-8")
        with pytest.raises(uspcal.InputError) as raised:
            uspcal.check_study(tmp_path / "study.yaml")
        return str(raised.value)

    return read


@pytest.mark.parametrize("line", ["- 1\n", "k{}: 1\n", "- []\n"])
def test_nothing_is_scanned_past_the_limit(refusal, monkeypatch, line):
    scanned, fetch = [], yaml.scanner.Scanner.fetch_more_tokens
    monkeypatch.setattr(yaml.scanner.Scanner, "fetch_more_tokens", lambda self: scanned.append(1) or fetch(self))
    message = refusal("".join(map(line.format, range(50 * LIMIT))))
    assert len(scanned) <= (0 if yaml.__with_libyaml__ else 4 * LIMIT)
    assert f"line {LIMIT}: The study holds more than {LIMIT} values" in message


def test_keys_are_not_counted_as_values(refusal):
    assert "more than" not in refusal("".join(f"k{number}: 1\n" for number in range(LIMIT - 1)))
