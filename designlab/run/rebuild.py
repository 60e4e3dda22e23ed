"""A request as text that rebuilds its design: a Python call, a command line or URL keys."""

import shlex
from collections.abc import Mapping
from pathlib import PurePath
from typing import Any

from designlab import limits
from designlab.criteria.registry import all_criteria, as_criterion
from designlab.engine.problem import Problem
from designlab.errors import DesignError, listed
from designlab.factors.correlation import lines_of
from designlab.methods.registry import as_method
from designlab.options import Flag, Option, Table
from designlab.run.request import BUDGET_OPTIONS, SEED, N, P, Request, make_request


def _settings(request: Request) -> list[tuple[Option, Any]]:
    """The budget, options and seed that have to be stated."""
    declared = {option.name: option for option in (*BUDGET_OPTIONS, *request.method.options)}
    stated = [(declared[name], v) for name, v in request.keywords().items() if name in declared]
    return [*stated, (SEED, request.seed)] if request.uses_seed else stated


def _criterion_settings(request: Request) -> list[tuple[Option, Any]]:
    criterion = request.criterion
    if criterion is None:
        return []
    return [
        (o, criterion.settings[o.name]) for o in criterion.options if o.name in criterion.changed
    ]


def _problem(request: Request, files: Mapping[str, str] | None) -> tuple[str, list[str]]:
    """The name of the factor table's file, if one is needed, and the constraints."""
    problem = request.problem
    if problem is None:
        return "", []
    name = "" if problem.space.is_default else (files or {}).get("factors", "factors.csv")
    return name, problem.constraint_texts


def _correlation(request: Request) -> dict[tuple[str, str], float]:
    return dict(request.problem.correlation) if request.problem else {}


def python_call(request: Request, files: Mapping[str, str] | None = None) -> str:
    """`files` has the name of the file that each table option came from."""
    arguments = [f'"{request.method.key}"', f"n={request.n}"]
    factor_file, constraints = _problem(request, files)
    arguments.append(f"factors={factor_file!r}" if factor_file else f"p={request.p}")
    arguments += [f"constraints={constraints!r}"] if constraints else []
    arguments += [f"correlation={pairs!r}"] if (pairs := _correlation(request)) else []
    if request.criterion is not None:
        plain = request.criterion.plain
        if isinstance(plain, dict):
            settings = "".join(f", {name}={v!r}" for name, v in plain.items() if name != "key")
            arguments.append(f'criterion=dl.criterion("{plain["key"]}"{settings})')
        else:
            arguments.append(f'criterion="{plain}"')
    for option, value in _settings(request):
        arguments.append(f"{option.name}={(files or {}).get(option.name, value)!r}")
    return f"import designlab as dl\n\ndesign = dl.generate({', '.join(arguments)})"


def command_line(request: Request, files: Mapping[str, str] | None = None) -> str:
    factor_file, constraints = _problem(request, files)
    words = ["designlab", "generate", request.method.key, "-n", str(request.n)]
    words += ["--factors", factor_file] if factor_file else ["-p", str(request.p)]
    for constraint in constraints:
        words += ["--constraint", constraint]
    for line in lines_of(_correlation(request)):
        words += ["--correlation", line]
    if request.criterion is not None:
        words += ["--criterion", request.criterion.key]
    for option, value in _criterion_settings(request) + _settings(request):
        flag = option.name.replace("_", "-")
        if isinstance(option, Flag):
            words.append(f"--{flag}" if value else f"--no-{flag}")
        elif isinstance(option, Table):
            words += [f"--{flag}", (files or {}).get(option.name, "FILE")]
        else:
            words += [f"--{flag}", option.format(value)]
    is_input = any(PurePath(word).name == "design.csv" for word in words)
    return shlex.join([*words, "-o", "rebuilt.csv" if is_input else "design.csv"])


def url_keys(request: Request) -> dict[str, str]:
    """The request as URL keys. Tables are left out: see `needs_files`."""
    p = len(request.problem.space.known) if request.problem else request.p
    keys = {"method": request.method.key, "n": str(request.n), "p": str(p)}
    if request.criterion is not None:
        keys["criterion"] = request.criterion.key
    settings = _criterion_settings(request) + _settings(request)
    return keys | {o.name: o.format(value) for o, value in settings if not isinstance(o, Table)}


def needs_files(request: Request) -> list[str]:
    """What the request uses that no link can carry."""
    factor_file, constraints = _problem(request, None)
    return [
        *(["factors"] if factor_file else []),
        *(["constraints"] if constraints else []),
        *(["correlation"] if _correlation(request) else []),
        *(option.title.lower() for option, _ in _settings(request) if isinstance(option, Table)),
    ]


def from_text(
    keys: Mapping[str, str],
    tables: Mapping[str, Any] | None = None,
    within: limits.Limits = limits.LIBRARY,
    problem: Problem | None = None,
) -> Request:
    """The request that flags or URL keys spell. A criterion's options stand beside the method's."""
    texts = dict(keys)
    method = as_method(texts.pop("method", None))
    n, p, seed = (o.parse(texts.pop(o.name)) if o.name in texts else None for o in (N, P, SEED))
    keywords: dict[str, Any] = dict(tables or {})
    key = texts.pop("criterion", None) or (method.search.criterion if method.search else None)
    if key is not None:
        criterion = as_criterion(key)
        settings = {
            o.name: o.parse(texts.pop(o.name)) for o in criterion.options if o.name in texts
        }
        keywords["criterion"] = criterion.with_settings(**settings)
        for name in sorted(texts.keys() - {option.name for option in method.options}):
            if users := [c.key for c in all_criteria().values() if name in c.settings]:
                message = f"{name} is an option of {listed(users, 'and')}, not of {key}."
                raise DesignError(message, name, [{"criterion": users[0]}])
    declared = {option.name: option for option in (*BUDGET_OPTIONS, *method.options)}
    for name, text in texts.items():
        keywords[name] = declared[name].parse(text) if name in declared else text
    return make_request(method.key, n, p, seed, keywords, within, problem)
