"""Load a family's inputs and mechanisms."""

from collections.abc import Iterable, Mapping

from catalogs.duty import MECHANISM, Form, Mechanism
from catalogs.inputs import Input
from catalogs.lookups import Lookup
from catalogs.outline import Outline
from catalogs.problems import Problems
from catalogs.schema import InputSpec, MechanismSpec
from rules.errors import InputError, quoted, suggestion
from rules.formula import Formula, compile_formula
from rules.types import TRUTH, Type, Vocabulary, common_type


def load_form(outline: Outline, lookups: Mapping[str, Lookup], problems: Problems) -> Form:
    form = Form()
    inputs = list(outline.named("inputs", problems))
    mechanisms = list(outline.named("mechanisms", problems))
    if mechanisms:
        spec = InputSpec(label="Mechanism", help="The machine from which the duty follows.")
        form.inputs[MECHANISM] = Input(MECHANISM, spec, [name for _, name, _ in mechanisms])
    for source, name, spec in inputs:
        with problems.at(source.at("inputs", name)):
            form.inputs[name] = _input(name, spec, lookups)
    problems.raise_any()

    vocabulary = Vocabulary(
        {name: item.type for name, item in form.inputs.items()},
        {name: lookup.function for name, lookup in lookups.items()},
    )
    for source, name, spec in inputs:
        with problems.at(source.at("inputs", name, "derive")):
            _require_inputs(form, [spec.follows] if spec.follows else [])
            wanted = form.inputs[name].type
            form.derivations[name] = [typed_formula(t, vocabulary, wanted) for t in spec.derive]
    for source, name, mechanism in mechanisms:
        with problems.at(source.at("mechanisms", name)):
            form.mechanisms[name] = _mechanism(name, mechanism, form, vocabulary)
    for source, number, check in outline.listed("input_checks"):
        with problems.at(source.at("input_checks", number, "require")):
            _require_inputs(form, [check.input])
            form.checks.append((check, typed_formula(check.require, vocabulary, TRUTH)))
    for source, _, names in outline.listed("required"):
        with problems.at(source.at("required")):
            _require_inputs(form, names)
            form.required.append(names)
    return form


def typed_formula(text: str, vocabulary: Vocabulary, wanted: Type) -> Formula:
    formula = compile_formula(text, vocabulary)
    try:
        common_type([wanted, formula.type], "mix")
    except InputError:
        raise InputError(f"the formula gives {formula.type}, where {wanted} is needed") from None
    return formula


def _input(name: str, spec: InputSpec, lookups: Mapping[str, Lookup]) -> Input:
    if spec.values_from is None:
        return Input(name, spec, spec.values)
    if spec.values_from not in lookups:
        raise InputError(f"values_from names no look-up.{suggestion(spec.values_from, lookups)}")
    keys = lookups[spec.values_from].first_keys
    if not all(isinstance(key, str) for key in keys):
        raise InputError("values_from needs a look-up whose first axis is text")
    return Input(name, spec, [str(key) for key in keys])


def _mechanism(name: str, spec: MechanismSpec, form: Form, vocabulary: Vocabulary) -> Mechanism:
    mechanism = Mechanism(name, spec, {}, {})
    _require_inputs(form, [*mechanism.fields, *spec.derives])
    for field, default in spec.defaults.items():
        mechanism.defaults[field] = form.inputs[field].read(default)
    for target, text in spec.derives.items():
        try:
            mechanism.derives[target] = typed_formula(text, vocabulary, form.inputs[target].type)
        except InputError as error:
            raise InputError(f"{target}: {error}") from None
    return mechanism


def _require_inputs(form: Form, names: Iterable[str]) -> None:
    for name in names:
        if name not in form.inputs:
            raise InputError(f"{quoted(name)} is not an input.{suggestion(name, form.inputs)}")
