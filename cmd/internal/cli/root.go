package cli

import (
	"fmt"
	"runtime/debug"
	"strings"

	"github.com/spf13/cobra"

	"github.com/headroom/headroom/internal/render/readable"
)

func newRootCommand(a *app) *cobra.Command {
	cobra.EnableCommandSorting = false
	root := &cobra.Command{
		Use:   "headroom",
		Short: "Find the cheapest capacity that meets a network's queueing targets",
		Long: `Headroom finds the cheapest capacity that meets a network's targets for delay,
jitter, overflow and utilization, and keeps models and designs in PostgreSQL.

MODEL is a file, or a stored NAME or NAME@VERSION. DESIGN is a design's id, or a
NAME for that network's chosen design.

Exit codes: 0 done, 1 failure, 2 bad input or usage, 3 targets not met,
130 interrupted.`,
		Example: `  headroom init
  headroom optimize model.yaml
  headroom report model -o report.html`,
		Version:       version(),
		SilenceErrors: true,
		SilenceUsage:  true,
		PersistentPreRunE: func(cmd *cobra.Command, _ []string) error {
			// Cobra makes these checks after this hook, too late to count as usage.
			if err := cmd.ValidateRequiredFlags(); err != nil {
				return err
			}
			if err := cmd.ValidateFlagGroups(); err != nil {
				return err
			}
			return a.start()
		},
	}
	root.SetOut(a.stdout)
	root.SetErr(a.stderr)
	addGlobalFlags(root, a)

	addGroup(root, "Plan", newOptimizeCommand(a), newAnalyzeCommand(a), newSimulateCommand(a), newSweepCommand(a))
	addGroup(root, "Model files", newInitCommand(a), newCheckCommand(a), newConvertCommand(a), newSchemaCommand(a))
	addGroup(root, "Stored networks", newSubmitCommand(a), newListCommand(a), newHistoryCommand(a),
		newShowCommand(a), newDiffCommand(a), newChooseCommand(a), newReportCommand(a))
	addGroup(root, "Operate", newTrafficCommand(a), newScheduleCommand(a), newWorkerCommand(a), newRunsCommand(a), newDBCommand(a))
	addBuiltIns(root)
	explainUsage(root)
	return root
}

func addGlobalFlags(root *cobra.Command, a *app) {
	flags := root.PersistentFlags()
	// The environment is read later: as a default, its password would show in --help.
	flags.Var(&a.db.url, "database-url", "PostgreSQL `URL` (default $HEADROOM_DATABASE_URL, else a private server)")
	levels := []string{"debug", "info", "warn", "error"}
	a.logLevel = "info"
	flags.Var(choiceValue{&a.logLevel, levels}, "log-level", "least level to log: "+strings.Join(levels, ", "))
	root.RegisterFlagCompletionFunc("log-level", cobra.FixedCompletions(levels, cobra.ShellCompDirectiveNoFileComp))
}

func addGroup(root *cobra.Command, title string, commands ...*cobra.Command) {
	root.AddGroup(&cobra.Group{ID: title, Title: title + ":"})
	for _, cmd := range commands {
		cmd.GroupID = title
		root.AddCommand(cmd)
	}
}

// addBuiltIns adds cobra's help and completion now, to make them like the others.
func addBuiltIns(root *cobra.Command) {
	root.InitDefaultHelpCmd()
	root.InitDefaultCompletionCmd()
	help, _, _ := root.Find([]string{"help"})
	help.Example = "  headroom help optimize"
	help.Run = nil
	help.RunE = func(_ *cobra.Command, args []string) error {
		topic, rest, _ := root.Find(args)
		if err := refuseUnknownCommand(topic, rest); err != nil {
			return usageError{err}
		}
		topic.InitDefaultHelpFlag()
		return topic.Help()
	}
	completion, _, _ := root.Find([]string{"completion"})
	completion.Short = "Print a script that completes commands, flags and stored names"
	completion.Example = "  source <(headroom completion bash)"
	for _, shell := range completion.Commands() {
		shell.Example = "  " + shell.CommandPath()
	}
}

// explainUsage improves on two of cobra's habits below cmd: it answers a misspelt
// subcommand with help and exit code 0, and a missing argument with a bare count.
func explainUsage(cmd *cobra.Command) {
	for _, sub := range cmd.Commands() {
		explainUsage(sub)
	}
	switch check := cmd.Args; {
	case !cmd.Runnable():
		cmd.Args = refuseUnknownCommand
		cmd.RunE = func(cmd *cobra.Command, _ []string) error { return cmd.Help() }
	case check != nil:
		cmd.Args = func(cmd *cobra.Command, args []string) error {
			if check(cmd, args) != nil {
				return fmt.Errorf("got %s; the usage is: %s", readable.Count(len(args), "argument"), cmd.UseLine())
			}
			return nil
		}
	}
}

func refuseUnknownCommand(cmd *cobra.Command, args []string) error {
	if len(args) == 0 {
		return nil
	}
	cmd.SuggestionsMinimumDistance = 2
	if near := cmd.SuggestionsFor(args[0]); len(near) > 0 {
		return fmt.Errorf("unknown command %q; did you mean %s?", args[0], strings.Join(near, " or "))
	}
	return fmt.Errorf("unknown command %q", args[0])
}

// release names builds that the Go toolchain gave no version, as outside a repository.
const release = "v0.1.0"

// version prefers the module's version, which the toolchain takes from the tag or commit.
func version() string {
	if info, ok := debug.ReadBuildInfo(); ok && strings.HasPrefix(info.Main.Version, "v") {
		return info.Main.Version
	}
	return release
}
