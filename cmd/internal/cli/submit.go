package cli

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/headroom/headroom/internal/render/readable"
	"github.com/headroom/headroom/store"
)

type submitOptions struct {
	message string
	queue   bool
	format  string
}

func newSubmitCommand(a *app) *cobra.Command {
	var opts submitOptions
	cmd := &cobra.Command{
		Use:   "submit FILE",
		Short: "Store a model as the next version of its network",
		Long: `Submit stores a model without solving it. A model that means the same as the
latest version, comments, layout and spelling of units aside, makes no new one.`,
		Example: `  headroom submit model.yaml -m "Traffic forecast for spring"
  headroom submit model.yaml --queue`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			return runSubmit(cmd.Context(), a, opts, args[0])
		},
	}
	cmd.Flags().StringVarP(&opts.message, "message", "m", "", "describe the version")
	cmd.Flags().BoolVar(&opts.queue, "queue", false, "also leave it to a worker to optimize")
	addFormatFlag(cmd, &opts.format, "text", "json")
	return cmd
}

type submitJSON struct {
	store.Version
	// Created is false where the model means the same as the latest version.
	Created bool `json:"created"`
	// RunID is that of the run which --queue added.
	RunID int64 `json:"run_id,omitempty"`
}

func runSubmit(ctx context.Context, a *app, opts submitOptions, path string) error {
	m, err := a.readFile(ctx, path)
	if err != nil {
		return err
	}
	a.logWarnings(m.Warnings)
	db, err := a.openStore(ctx)
	if err != nil {
		return err
	}
	var stored submitJSON
	if opts.queue {
		stored.Version, stored.Created, stored.RunID, err = db.QueueVersion(ctx, m.Network, author(), opts.message)
	} else {
		stored.Version, stored.Created, err = db.SaveVersion(ctx, m.Network, author(), opts.message)
	}
	if err != nil {
		return err
	}

	switch name := readable.Inert(stored.Network); {
	case opts.format == "json":
		return a.printJSON(stored)
	case stored.Created:
		a.printf("Stored %s@%d.\n", name, stored.Number)
	default:
		a.printf("Unchanged: %s means the same as %s@%d.\n", path, name, stored.Number)
	}
	if opts.queue {
		a.printf("%s", queuedText(stored.RunID))
	}
	return nil
}
