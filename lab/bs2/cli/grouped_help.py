"""Lists a command's flags under headings in its --help."""

import click

# A flag that is not named here is the command's own, and comes first.
_GROUPS = {
    "Program": "--listing --define --model --pbasic --note --case",
    "Input": "--feed --stub --set --call --input --send",
    "Circuit": "--part --arena --pin --pulse --guess",
    "Limits": "--steps --time",
    "Output": "--output-pin --raw --json --quiet --panel --realtime --pty",
    "Files": "--plot --vcd --wav --eeprom",
    "Checks": "--hazards --all-hazards --coverage --lcov --profile",
}
_HEADINGS = {flag: heading for heading, flags in _GROUPS.items() for flag in flags.split()}


class GroupedHelp(click.Command):
    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        rows: dict[str, list[tuple[str, str]]] = {heading: [] for heading in ("Options", *_GROUPS)}
        for option in self.get_params(ctx):
            if row := option.get_help_record(ctx):
                rows[_HEADINGS.get(max(option.opts, key=len), "Options")].append(row)
        for heading in filter(rows.get, rows):
            with formatter.section(heading):
                formatter.write_dl(rows[heading])
