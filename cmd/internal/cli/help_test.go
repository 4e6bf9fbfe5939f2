package cli

import (
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// allCommands returns a fresh tree of commands as a list.
func allCommands() []*cobra.Command {
	commands := []*cobra.Command{newRootCommand(newApp(io.Discard, io.Discard))}
	for i := 0; i < len(commands); i++ {
		commands = append(commands, commands[i].Commands()...)
	}
	return commands
}

func TestEveryCommandHasAnExampleThatParses(t *testing.T) {
	for _, cmd := range allCommands() {
		if cmd.Short == "" || !strings.Contains(cmd.Example, cmd.CommandPath()) {
			t.Errorf("%s needs a summary, and an example of itself", cmd.CommandPath())
		}
		for line := range strings.Lines(strings.ReplaceAll(cmd.Example, "\\\n", "")) {
			words := splitWords(line)
			if len(words) == 0 || words[0] != "headroom" {
				continue
			}
			found, args, err := allCommands()[0].Find(words[1:])
			if err == nil {
				err = found.ParseFlags(args)
			}
			if err == nil {
				err = found.ValidateArgs(found.Flags().Args())
			}
			if err != nil {
				t.Errorf("%s: %v", strings.TrimSpace(line), err)
			}
		}
	}
}

func TestManualNamesEveryCommandAndFlag(t *testing.T) {
	var manual strings.Builder
	for _, page := range manualPages(t) {
		text, err := os.ReadFile(filepath.Join(repository, page))
		must(t, err)
		manual.Write(text)
	}
	for _, cmd := range allCommands() {
		if cmd.HasParent() && cmd.Parent().Name() == "completion" {
			continue
		}
		if name := strings.TrimPrefix(cmd.CommandPath(), "headroom "); !strings.Contains(manual.String(), name) {
			t.Errorf("the manual never mentions %s", cmd.CommandPath())
		}
		cmd.LocalFlags().VisitAll(func(flag *pflag.Flag) {
			short := flag.Shorthand != "" && strings.Contains(manual.String(), "`-"+flag.Shorthand)
			if !short && !strings.Contains(manual.String(), "--"+flag.Name) {
				t.Errorf("the manual never mentions %s --%s", cmd.CommandPath(), flag.Name)
			}
		})
	}
}
