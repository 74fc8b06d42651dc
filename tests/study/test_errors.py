"""One broken study for each mistake, with what its message must say."""

import pytest
from studies import NET, PAID

import uspcal

SOUND = f"""\
format: 1
undertaking: {{name: Test Mutual}}
reference_date: 2012-12-31
law_date: 2026-12-31
currency: EUR
simulations: 199
segments:
  general_liability:
    volume: {{premium: 36310010, reserve: 118137086}}
    premium:
      lognormal_net: {{history: '{NET}'}}
      use: lognormal_net
    reserve:
      merz_wuthrich: {{paid: '{PAID}'}}
"""
TREATY = "excess_of_loss: {claims: claims.csv, retention: 2, KEY}\n      use:"
ALIAS_BOMB = "a0: &a0 [x, x, x, x, x, x, x, x, x]\n" + "".join(
    f"a{level}: &a{level} [{', '.join([f'*a{level - 1}'] * 9)}]\n" for level in range(1, 12)
)


def edited(tmp_path, *changes):
    text = SOUND
    for old, new in zip(changes[::2], changes[1::2], strict=True):
        assert old in text
        text = text.replace(old, new, 1)
    (tmp_path / "claims.csv").write_text("year,amount\n2012,1\n", encoding="utf-8")
    (tmp_path / "study.yaml").write_text(text, encoding="utf-8")
    return tmp_path / "study.yaml"


def problems(path):
    with pytest.raises(uspcal.InputError) as caught:
        uspcal.check_study(path)
    return [str(problem) for problem in caught.value.problems]


@pytest.mark.parametrize(
    ("old", "new", "line", "words"),
    [
        ("currency:", "curency:", 5, "Did you mean 'currency'?"),
        ("law_date:", "law_dat:", 4, "Did you mean 'law_date'?"),
        ("general_liability", "general_liabilty", 8, "Did you mean 'general_liability'?"),
        ("general_liability", "property", 8, "Did you mean 'fire_property' or 'np_property'?"),
        ("lognormal_net: {", "lognormal_nett: {", 11, "Did you mean 'lognormal_net'?"),
        ("{history:", "{histroy:", 11, "Did you mean 'history'?"),
        ("use: lognormal_net", "use: lognormal_nte", 12, "Did you mean 'lognormal_net'?"),
        ("use: lognormal_net", "use: lognormal_gross", 12, "not among the methods listed"),
        ("use: lognormal_net", "use: [lognormal_gross, excess_of_loss]", 12, "Article 218"),
        ("use:", TREATY.replace("KEY", "limit: 8"), 12, "the market means the width"),
        ("use:", TREATY.replace("KEY", "share: 90"), 12, "write 90% or 0.9"),
        ("use:", "lognormal_gross:\n      use:", 12, "The key 'history' is missing"),
        ("currency: EUR", "currency: EUR\ncurrency: USD", 6, "given twice, here and on line 5"),
        ("2012-12-31", "2012-02-30", 3, "no such day"),
        ("2012-12-31", "31/12/2012", 3, "year-month-day"),
        ("law_date: 2026-12-31\n", "", 3, "Set 'law_date'"),
        ("2026-12-31", "2027-01-30", 8, "non_proportional_cover: true"),
        ("36310010", "true", 9, "'true' stands where the study needs a number"),
        ("36310010", "NaN", 9, "finite number"),
        ("36310010", ".inf", 9, "needs a number"),
        ("36310010", "-1", 9, "at least 0"),
        ("36310010", "36,310", 9, "A comma splits a number"),
        ("36310010", "{next_year: 1, last_yaer: 1}", 9, "Did you mean 'last_year'?"),
        ("118137086", "1, regions: {brittany: 1}", 9, "not a region of Annex III"),
        ("simulations: 199", "simulations: 20", 6, "at least 199"),
        ("format: 1", "format: 2", 1, "upgrade uspcal"),
        ("{history:", "{years: [2012, 2003], history:", 11, "run backwards"),
        ("{history:", "{years: 2003-2012, history:", 11, "[2003, 2012]"),
        ("{history:", "{years: [1950, 1960], history:", 11, "match nothing"),
        ("net_history.csv", "net_histry.csv", 11, "Did you mean 'medical_liability_net_history.csv'?"),
        ("    premium:", "\tpremium:", 10, "not tabs"),
        ("use: lognormal_net", "because: The reason: this", 12, "in quotes"),
        ("currency: EUR", "currency: &a [*a]", 5, "levels deep"),
        ("currency: EUR", "currency: " + "[" * 5000, 5, "levels deep"),
        ("format: 1\n", ALIAS_BOMB, 1, "aliases"),
    ],
    ids=lambda value: str(value)[:25],
)
def test_one_mistake_gives_one_message_with_its_line(tmp_path, old, new, line, words):
    (message,) = problems(edited(tmp_path, old, new))
    assert f"study.yaml, line {line}" in message and words in message


def test_faults_of_the_study_and_of_its_tables_come_at_once(tmp_path):
    (tmp_path / "paid.csv").write_text("origin,1,2\n2011,1,x\n2012,1,\n", encoding="utf-8")
    found = problems(edited(tmp_path, "currency:", "curency:", "36310010", "much", PAID, "paid.csv"))
    assert len(found) == 3 and "paid.csv, line 2" in found[2]


@pytest.mark.parametrize("text", ["", "just words", "- a\n- list", "\0"])
def test_a_file_that_is_no_study(tmp_path, text):
    (tmp_path / "study.yaml").write_text(text, encoding="utf-8")
    assert "study.yaml" in problems(tmp_path / "study.yaml")[0]


def test_yaml_guesses_no_types(tmp_path):
    changes = "Test Mutual", "NO, lei: 0123", "36310010", "1e6", "simulations: 199", "simulations: 2e2\nseed: 010"
    results = uspcal.run_study(edited(tmp_path, *changes))
    assert (results.study.undertaking, results.study.lei, results.study.seed) == ("NO", "0123", 10)
    assert (results.segments["general_liability"].volumes.premium, results.study.simulations) == (1e6, 200)


def test_anchors_and_merges_work(tmp_path):
    copy = "  other_motor: {volume: {<<: *volume, reserve: 5}}\n"
    path = edited(tmp_path, "volume: {", "volume: &volume {")
    path.write_text(path.read_text(encoding="utf-8") + copy, encoding="utf-8")
    volumes = uspcal.run_study(path).segments["other_motor"].volumes
    assert (volumes.premium, volumes.reserve) == (36310010, 5)


def test_a_number_sign_does_not_cut_a_text_short(tmp_path):
    def named(line):
        return edited(tmp_path, "undertaking: {name: Test Mutual}", f"undertaking:\n  name: {line}")

    with pytest.raises(uspcal.InputError, match=r"line 3.*takes '#12' and what follows for a comment"):
        uspcal.check_study(named("Syndicate #12 Ltd"))
    assert uspcal.run_study(named("'Syndicate #12'")).study.undertaking == "Syndicate #12"
    assert uspcal.run_study(named("Syndicate # 12 is the old name")).study.undertaking == "Syndicate"


def test_a_unit_in_words_is_told_its_number(tmp_path):
    with pytest.raises(uspcal.InputError, match="Write 1000 for amounts in thousands"):
        uspcal.check_study(edited(tmp_path, "currency: EUR", "currency: EUR\nunit: k€"))
