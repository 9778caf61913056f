"""The definitions of an Open-PSA model, and which of them a name means."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from typing import NamedTuple, NoReturn
from xml.etree.ElementTree import Element

from relkit.errors import RelkitError, some, suggestion
from relkit.messages import phrase, say

Scope = tuple[str, ...]  # the tree and the components that something lies in
COMMENTS = ("label", "attributes")
EVENTS = ("define-gate", "define-basic-event", "define-house-event")
_CONTAINERS = ("define-fault-tree", "define-component", "model-data")
_EVENT_TREES = ("define-event-tree", "define-initiating-event", "define-rule")


class Definition(NamedTuple):
    name: str
    scope: Scope
    private: bool
    element: Element

    @property
    def path(self) -> str:
        return ".".join([*self.scope, self.name])


class Document:
    """A model's definitions, the place of each XML element, and the remarks made in reading."""

    def __init__(self, root: Element, places: Mapping[Element, str]) -> None:
        self.places, self.containers = places, set[str]()
        self.remarks: dict[str, set[str]] = defaultdict(set)  # each phrase, and the names in it
        self.groups: dict[Element, Element] = {}  # the common-cause group of each member
        self.definitions = list(self._collect(root, (), False))

    def fail(self, where: Element, problem: str) -> NoReturn:
        raise RelkitError(f"{self.places[where]}: {problem}")

    def body(self, definition: Element) -> Element | None:
        content = [x for x in definition if x.tag not in (*COMMENTS, "define-parameter")]
        if len(content) > 1:
            name = definition.get("name", definition.tag)
            self.fail(definition, say("{name!r} must hold one formula or value.", name=name))
        return content[0] if content else None

    def _collect(self, container: Element, scope: Scope, private: bool) -> Iterator[Definition]:
        for child in container:
            name, role = child.get("name"), child.get("role", "private" if private else "public")
            if (role := role.lower()) not in ("private", "public"):
                self.fail(
                    child, say("the role must be private or public, not {role!r}.", role=role)
                )
            if child.tag in _CONTAINERS:
                inner = (*scope, name) if name else scope
                self.containers.add(".".join(inner))
                yield from self._collect(child, inner, role == "private")
            elif child.tag in (*EVENTS, "define-parameter"):
                yield self._definition(child, scope, role)
            elif child.tag == "define-ccf-group":
                if not (members := child.findall("members/*")):
                    self.fail(child, say("this common-cause group has no <members>."))
                for member in members:
                    if member.tag != "basic-event":
                        self.fail(
                            member,
                            say("a member must be a <basic-event>, not <{tag}>.", tag=member.tag),
                        )
                    self.groups[member] = child
                    yield self._definition(member, scope, role)
            elif child.tag in _EVENT_TREES:
                self.fail(
                    child, say("<{tag}> is not supported: event trees are not read.", tag=child.tag)
                )
            elif child.tag not in COMMENTS:
                self.fail(child, say("<{tag}> is not supported.", tag=child.tag))

    def _definition(self, element: Element, scope: Scope, role: str) -> Definition:
        if not (name := element.get("name")):
            self.fail(element, say("a name is missing."))
        return Definition(name, scope, role == "private", element)


class Names:
    """Definitions that share their names: events and gates are one such set, parameters another."""

    def __init__(self, document: Document, tags: tuple[str, ...]) -> None:
        self.document = document
        found = [each for each in document.definitions if each.element.tag in tags]
        uses = Counter(each.name for each in found)
        self.defined: dict[str, Element] = {}
        self.scopes: dict[str, Scope] = {}
        self.paths: dict[str, str] = {}
        self.public: dict[str, str] = {}
        self.endings: dict[str, list[str]] = defaultdict(list)
        for each in found:
            # A private name is told from its namesakes by its path.
            name = each.path if each.private and uses[each.name] > 1 else each.name
            if name in self.defined or each.path in self.paths:
                document.fail(each.element, say("{name!r} is defined twice.", name=name))
            self.defined[name], self.scopes[name] = each.element, each.scope
            self.paths[each.path] = name
            if not each.private:
                self.public[name] = name
            for start in range(len(each.scope) + 1):
                self.endings[".".join([*each.scope[start:], each.name])].append(name)

    def look_up(self, reference: Element, scope: Scope) -> str | None:
        """The definition meant: a local one, a public one, or one given by its path."""
        name, document = reference.get("name", ""), self.document
        local, *outer = (".".join([*scope[:n], name]) for n in range(len(scope), -1, -1))
        tried = [self.paths.get(local), self.public.get(name), *map(self.paths.get, outer)]
        if found := next(filter(None, tried), None):
            return found
        if len(near := self.endings.get(name, [])) > 1:
            problem = say(
                "{name!r} could be any of {near}. Write its whole path.", name=name, near=some(near)
            )
            document.fail(reference, problem)
        if near:
            note = phrase("Took the only match for {names}, which is out of scope.")
            document.remarks[note].add(repr(name))
            return near[0]
        path, dot, last = name.rpartition(".")
        if dot and path in document.containers and last in self.paths:  # defined in <model-data>
            return self.paths[last]
        if dot and (last in self.endings or name.partition(".")[0] in document.containers):
            document.fail(
                reference,
                say(
                    "{name!r} is not defined. {suggestion}",
                    name=name,
                    suggestion=suggestion(name, self.paths),
                ),
            )
        return None
