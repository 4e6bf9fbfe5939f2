package cli

import (
	"context"
	"errors"

	"github.com/spf13/cobra"

	"github.com/headroom/headroom/internal/render/readable"
	"github.com/headroom/headroom/model"
)

type checkOptions struct{ format string }

func newCheckCommand(a *app) *cobra.Command {
	var opts checkOptions
	cmd := &cobra.Command{
		Use:   "check FILE",
		Short: "Find the mistakes in a model file",
		Long: `Check reads a model and lists all its mistakes, each with its place, cause and
remedy. It needs no database.`,
		Example: `  headroom check model.yaml`,
		Args:    cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			return runCheck(cmd.Context(), a, opts, args[0])
		},
	}
	addFormatFlag(cmd, &opts.format, "text", "json")
	return cmd
}

type checkJSON struct {
	Valid     bool          `json:"valid"`
	Network   string        `json:"network"`
	Nodes     int           `json:"nodes"`
	Links     int           `json:"links"`
	Flows     int           `json:"flows"`
	Demands   int           `json:"demands"`
	Targets   int           `json:"targets"`
	Scenarios int           `json:"scenarios"`
	Periods   int           `json:"periods,omitempty"`
	Problems  []problemJSON `json:"problems"`
	Warnings  []string      `json:"warnings"`
}

type problemJSON struct {
	Place  string `json:"place"`
	Cause  string `json:"cause"`
	Remedy string `json:"remedy"`
}

func runCheck(ctx context.Context, a *app, opts checkOptions, path string) error {
	found := checkJSON{Problems: []problemJSON{}, Warnings: []string{}}
	m, err := a.readFile(ctx, path)
	if problems, ok := errors.AsType[model.Problems](err); ok && opts.format == "json" {
		for _, p := range problems {
			found.Problems = append(found.Problems, problemJSON(p))
		}
		return errors.Join(err, a.printJSON(found))
	}
	if err != nil {
		return err
	}

	n := m.Network
	if n.Plan != nil {
		found.Periods = len(n.Plan.Periods)
	}
	found.Valid, found.Network = true, n.Name
	found.Nodes, found.Links = len(n.Nodes), len(n.Links)
	found.Flows, found.Demands = len(n.AllFlows()), len(n.Demands)
	found.Targets, found.Scenarios = len(n.Targets), len(n.Cases())-1
	found.Warnings = append(found.Warnings, m.Warnings...)
	if opts.format == "json" {
		return a.printJSON(found)
	}
	a.printf("%s is valid: %s.\n", path, found.contents())
	for _, warning := range found.Warnings {
		a.printf("Warning: %s\n", warning)
	}
	return nil
}

// contents returns "3 nodes, 1 flow and 2 targets".
func (c checkJSON) contents() string {
	var parts []string
	add := func(n int, noun string) {
		if n > 0 {
			parts = append(parts, readable.Count(n, noun))
		}
	}
	add(c.Nodes, "node")
	add(c.Links, "link")
	add(c.Flows, "flow")
	add(c.Demands, "demand")
	add(c.Scenarios, "scenario")
	add(c.Periods, "period")
	return readable.Join(append(parts, readable.Count(c.Targets, "target")))
}
