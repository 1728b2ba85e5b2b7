"""Work out which processes a launch file asks for, so that a mistake is found before any has started."""

import os
import re
import signal
import subprocess
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path

from neurochair.core.errors import UserError, suggest
from neurochair.launching import parameter_files, parameters
from neurochair.launching.substitutions import Context, truth
from neurochair.launching.supervisor import Process
from neurochair.launching.syntax import Action, Fields, UnsupportedError, load

NAMESPACE = "ros_namespace"  # The variable in which `ros2 launch` keeps what was pushed.
ROS_NAME = re.compile(r"[A-Za-z_]\w*", re.ASCII)


def plan(
    file: Path, arguments: Mapping[str, str], environment: Mapping[str, str], scratch: Path
) -> list[Process]:
    """Return the processes of `file`. Their parameter files are written to `scratch`."""
    planner = _Planner(Context({}, dict(environment), file.parent), scratch)
    try:
        planner.include(file, arguments)
    except OSError as error:
        raise UserError(f"cannot use {error.filename}: {error.strerror}") from None
    return planner.processes


def defaults(file: Path) -> dict[str, str | None]:
    """The file's own arguments, with their defaults as written."""
    return {fields["name"]: fields.get("default") for kind, fields in load(file) if kind == "arg"}


class _Planner:
    def __init__(self, context: Context, scratch: Path) -> None:
        self.processes: list[Process] = []
        self._context = context
        self._scratch = scratch
        self._open_files: list[Path] = []
        self._remaps: list[str] = []

    def include(self, file: Path, arguments: Mapping[str, str]) -> None:
        """As in Jazzy, an included file has no scope of its own: even its $(dirname) stays in force."""
        file = Path(os.path.normpath(file.absolute()))
        if file in self._open_files:
            raise UserError(f"{file} includes itself")
        actions = load(file)
        self._context.directory = file.parent
        self._context.variables.update(arguments)
        self._check_arguments(file, actions, arguments)
        self._open_files.append(file)
        self._perform(actions)
        self._open_files.pop()

    def _check_arguments(self, file: Path, actions: list[Action], given: Mapping[str, str]) -> None:
        declared = set(_declared(actions, self._context, {file}))
        for name in given:
            if name not in declared and None not in declared:
                # Passing one down to an included file is legal upstream; from a user it is a slip.
                refusal = UnsupportedError if self._open_files else UserError
                raise refusal(
                    f"{file.name} has no argument '{name}'. {suggest(name, filter(None, declared))}"
                )
        for kind, fields in actions:
            if kind == "arg" and not {"default", "if", "unless"} & {*fields} and fields["name"] not in given:
                raise UserError(f"{file.name} needs an argument: {_usage(fields)}")

    def _perform(self, actions: list[Action]) -> None:
        for kind, fields in actions:
            expand = self._context.expand
            if not truth(expand(fields.get("if", "true"))) or truth(expand(fields.get("unless", "false"))):
                continue
            match kind:
                case "arg":
                    self._declare(fields)
                case "let":
                    self._context.variables.update(self._pairs([fields]))
                case "set_env":
                    self._context.environment.update(self._pairs([fields]))
                case "push_ros_namespace":
                    self._context.variables[NAMESPACE] = self._namespace(expand(fields["namespace"]))
                case "set_remap":
                    self._remaps = [*self._remaps, self._remap(fields)]
                case "include":
                    self.include(Path(expand(fields["file"])), self._pairs(fields.get("arg", [])))
                case "group":
                    self._group(fields["children"])
                case "executable":
                    self.processes.append(self._process(fields, self._context.split(fields["cmd"])))
                case "node":
                    # SIGINT would make a Python node that is still importing print a traceback.
                    process = self._process(fields, self._node_command(fields))
                    self.processes.append(replace(process, stop_signal=signal.SIGTERM))

    def _declare(self, fields: Fields) -> None:
        name, variables = fields["name"], self._context.variables
        if name not in variables:
            if "default" not in fields:
                raise UserError(f"the launch file needs an argument: {_usage(fields)}")
            variables[name] = self._context.expand(fields["default"])
        choices = [choice["value"] for choice in fields.get("choice", [])]
        if choices and variables[name] not in choices:
            raise UserError(f"{name} cannot be '{variables[name]}'. {suggest(variables[name], choices)}")

    def _group(self, children: list[Action]) -> None:
        context = self._context
        outer = dict(context.variables), dict(context.environment), self._remaps
        self._perform(children)
        context.variables, context.environment, self._remaps = outer

    def _pairs(self, entries: list[Fields]) -> dict[str, str]:
        expand = self._context.expand
        return {expand(entry["name"]): expand(entry["value"]) for entry in entries}

    def _namespace(self, inner: str) -> str:
        outer = "" if inner.startswith("/") else self._context.variables.get(NAMESPACE, "")
        return "/" + "/".join(_valid(name) for name in f"{outer}/{inner}".split("/") if name)

    def _process(self, fields: Fields, command: list[str]) -> Process:
        if not command:
            raise UnsupportedError("'cmd' of 'executable' is empty")
        return Process(
            name=self._context.expand(fields.get("name", "")) or Path(command[0]).name,
            command=command,
            environment=self._context.environment | self._pairs(fields.get("env", [])),
            required="on_exit" in fields,
            stdout=subprocess.DEVNULL if fields.get("output", "log") == "log" else None,
        )

    def _node_command(self, fields: Fields) -> list[str]:
        expand = self._context.expand
        executable = self._executable(expand(fields["pkg"]), expand(fields["exec"]))
        command = [str(executable), *self._context.split(fields.get("args", "")), "--ros-args"]
        name = namespace = None
        if "name" in fields:
            name = _valid(expand(fields["name"]))
            command += ["-r", f"__node:={name}"]
        if "namespace" in fields or NAMESPACE in self._context.variables:
            namespace = self._namespace(expand(fields.get("namespace", "")))
            command += ["-r", f"__ns:={namespace}"]
        node = f"{namespace.rstrip('/')}/{name}" if name and namespace else "/**"
        for index, entry in enumerate(fields.get("param", [])):
            command += ["--params-file", str(self._parameter_file(entry, node, index))]
        for remap in [*self._remaps, *map(self._remap, fields.get("remap", []))]:
            command += ["-r", remap]
        return command

    def _remap(self, fields: Fields) -> str:
        return f"{self._context.expand(fields['from'])}:={self._context.expand(fields['to'])}"

    def _executable(self, package: str, name: str) -> Path:
        folder = self._context.prefix(package) / "lib" / package
        if not (folder / name).is_file():
            known = [path.name for path in folder.glob("*")]
            raise UserError(f"the package {package} has no executable '{name}'. {suggest(name, known)}")
        return folder / name

    def _parameter_file(self, entry: Fields, node: str, index: int) -> Path:
        if set(entry) == {"from"}:
            path = Path(self._context.expand(entry["from"]))
            if not path.is_file():
                # `ros2 launch` only warns, and a chair would then run without its limits.
                raise UserError(f"there is no parameter file {path}")
            return path
        if set(entry) - {"type"} != {"name", "value"}:
            raise UnsupportedError("a 'param' takes 'name' and 'value', or else 'from' alone")
        name = self._context.expand(entry["name"])
        value = parameters.evaluate(name, entry["value"], entry.get("type", "yaml"), self._context)
        path = self._scratch / f"{len(self.processes)}-{index}.yaml"
        parameter_files.write(path, {node: {name: value}})
        return path


def _declared(actions: list[Action], context: Context, seen: set[Path]) -> Iterator[str | None]:
    """Yield the arguments of every branch, and None for an included file that cannot be read yet."""
    for kind, fields in actions:
        if kind == "arg":
            yield fields["name"]
        elif kind == "group":
            yield from _declared(fields["children"], context, seen)
        elif kind == "include":
            try:
                file = Path(context.expand(fields["file"])).resolve()
                included = [] if file in seen else load(file)
            except UserError:
                yield None
            else:
                yield from _declared(included, replace(context, directory=file.parent), seen | {file})


def _usage(argument: Fields) -> str:
    return f"add {argument['name']}:=VALUE. {argument.get('description', '')}".strip()


def _valid(name: str) -> str:
    if not ROS_NAME.fullmatch(name):
        raise UserError(
            f"'{name}' cannot name a node or a namespace: use letters, digits and _, a letter first"
        )
    return name
