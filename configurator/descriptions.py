"""`show`: what the families are, and what each takes and checks."""

from catalogs.duty import Form
from catalogs.family import Family
from catalogs.library import Library
from catalogs.options import plain
from configurator.results import Result, Scalar
from rules.syntax import written_out


class InputInfo(Result):
    """`mechanisms` are those that take this input, if it means nothing without one."""

    name: str
    label: str
    help: str
    unit: str
    default: Scalar | None
    values: list[Scalar]
    mechanisms: list[str]


class MechanismInfo(Result):
    name: str
    label: str
    required: list[list[str]]
    optional: list[str]
    defaults: dict[str, Scalar]
    derives: list[str]
    note: str


class OptionInfo(Result):
    name: str
    label: str
    unit: str
    values: list[Scalar]
    labels: dict[str, str]
    groups: dict[str, list[Scalar]]
    default: Scalar | None
    cosmetic: bool


class RuleInfo(Result):
    """A rule, or a table of the combinations that exist."""

    name: str
    label: str
    condition: str
    level: str
    source: str


class PartInfo(Result):
    name: str
    template: str | None
    optional: bool


class FamilyInfo(Result):
    name: str
    title: str
    vendor: str
    kind: str | None
    summary: str
    source: str


class Description(Result):
    """A kind or a family in full; or, without a `target`, the families alone."""

    target: str | None = None
    title: str = ""
    kinds: dict[str, str] = {}
    families: list[FamilyInfo] = []
    required: list[list[str]] = []
    inputs: list[InputInfo] = []
    mechanisms: list[MechanismInfo] = []
    options: list[OptionInfo] = []
    parts: list[PartInfo] = []
    rules: list[RuleInfo] = []
    measures: dict[str, str] = {}
    assumptions: list[str] = []
    not_checked: list[str] = []


def show(library: Library, target: str | None) -> Description:
    if target is None:
        return Description(
            kinds={kind: library.source(kind).spec.title for kind in library.kind_names},
            families=[_family_info(library, name) for name in library.family_names],
        )
    name, families = library.resolve(target), library.families(target)
    form = families[0].form
    inputs = {item.name: item for family in families for item in _inputs(family.form)}
    description = Description(
        target=name,
        title=library.source(name).spec.title,
        families=[_family_info(library, family.name) for family in families],
        required=form.required,
        inputs=list(inputs.values()),
        mechanisms=[
            MechanismInfo(
                name=m.name,
                label=m.spec.label or m.name,
                required=m.spec.required,
                optional=m.spec.optional,
                defaults={n: form.inputs[n].echo(value) for n, value in m.defaults.items()},
                derives=[n for n in form.inputs if _follows_from(form, n, set(m.derives))],
                note=m.spec.note,
            )
            for m in form.mechanisms.values()
        ],
    )
    if name not in library.kind_names:
        _add_family(description, families[0])
    return description


def _family_info(library: Library, name: str) -> FamilyInfo:
    spec = library.source(name).spec
    return FamilyInfo(**spec.model_dump(include=set(FamilyInfo.model_fields)))


def _follows_from(form: Form, name: str, derived: set[str]) -> bool:
    ways = form.derivations.get(name, [])
    return not form.inputs[name].spec.internal and (
        name in derived or any(not derived.isdisjoint(way.names) for way in ways)
    )


def _inputs(form: Form) -> list[InputInfo]:
    return [
        InputInfo(
            name=name,
            label=item.label,
            help=item.spec.help,
            unit=item.unit.symbol,
            default=None if item.default is None else item.echo(item.default),
            values=list(item.values),
            mechanisms=[
                m.name
                for m in form.mechanisms.values()
                if name in form.machine_fields and name in m.fields
            ],
        )
        for name, item in form.inputs.items()
        if not item.spec.internal
    ]


def _add_family(description: Description, family: Family) -> None:
    description.options = [
        OptionInfo(
            name=option.name,
            label=option.label,
            unit=option.symbol,
            values=list(option.values),
            labels={plain(option.values[n]): label for n, label in option.labels.items()},
            groups={
                name: [option.values[n] for n in sorted(group)]
                for name, group in option.groups.items()
            },
            default=None if option.default is None else option.values[option.default],
            cosmetic=option.spec.cosmetic,
        )
        for option in family.option_list
    ]
    description.parts = [
        PartInfo(name=spec.name, template=spec.code, optional=bool(spec.absent or spec.when))
        for spec in (part.outline.spec for part in family.parts)
    ]
    description.rules = [
        RuleInfo(
            name=name,
            label=table.spec.message,
            condition=f"{'no' if table.spec.excludes else 'a'} row for "
            + ", ".join(table.spec.keys),
            level="required",
            source=table.spec.source,
        )
        for name, table in family.tables.items()
    ]
    for rule in family.rules:
        when = f", where {written_out(rule.when.tree)}" if rule.when else ""
        condition = written_out(rule.require.tree) + when
        description.rules.append(
            RuleInfo(
                name=rule.name,
                label=rule.label,
                condition=condition,
                level=rule.spec.level,
                source=rule.spec.source,
            )
        )
    description.measures = {name: measure.basis for name, measure in family.measures.items()}
    description.assumptions = [note.text.outline() for note in family.notes]
    description.not_checked = family.not_checked
