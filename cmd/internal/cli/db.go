package cli

import (
	"context"
	"errors"
	"fmt"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/headroom/headroom/internal/render/readable"
	"github.com/headroom/headroom/store"
	"github.com/headroom/headroom/store/local"
)

type dbOptions struct {
	format string
	// port is that of db start.
	port portValue
}

// portValue is a flag that takes a TCP port. It is 0 until it is set.
type portValue uint16

func (p *portValue) Type() string   { return "port" }
func (p *portValue) String() string { return strconv.Itoa(int(*p)) }

func (p *portValue) Set(text string) error {
	port, err := strconv.ParseUint(text, 10, 16)
	if err != nil || port == 0 {
		return errors.New("give a port from 1 to 65535, such as 5433")
	}
	*p = portValue(port)
	return nil
}

func newDBCommand(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "db",
		Short: "Manage the database",
		Long: `Headroom uses the PostgreSQL server that --database-url or HEADROOM_DATABASE_URL
names. Without either it keeps a private one under HEADROOM_HOME, which runs only
while a command needs it, unless 'db start' asked it to stay.`,
		Example: `  headroom db status
  headroom db start && psql "$(headroom db url)"`,
	}
	var opts dbOptions
	add := func(use, short, example string, args int, run func(context.Context, *app, dbOptions, []string) error) *cobra.Command {
		sub := &cobra.Command{
			Use: use, Short: short, Example: "  " + example,
			Args: cobra.ExactArgs(args), ValidArgsFunction: cobra.NoFileCompletions,
			RunE: func(cmd *cobra.Command, args []string) error { return run(cmd.Context(), a, opts, args) },
		}
		addFormatFlag(sub, &opts.format, "text", "json")
		cmd.AddCommand(sub)
		return sub
	}
	add("url", "Print the database's URL, with any password that it holds", `psql "$(headroom db url)"`, 0, runDBURL)
	add("status", "Describe the database, without starting or changing it", "headroom db status", 0, runDBStatus)
	start := add("start", "Start the private database, and leave it running", "headroom db start\n  headroom db start --port 5433", 0, runDBStart)
	start.Flags().Var(&opts.port, "port", "also listen on this port of 127.0.0.1, for roles with a password")
	add("stop", "Stop the private database", "headroom db stop", 0, runDBStop)
	add("migrate", "Bring the database's schema up to date, and hand it to the database's owner", "headroom db migrate", 0, runDBMigrate)
	add("grant ROLE", "Let an existing role read the bi views, and nothing else", grantExample, 1, runDBGrant)
	add("revoke ROLE", "Take back what 'db grant' gave a role", "headroom db revoke grafana", 1, runDBRevoke)
	return cmd
}

const grantExample = `psql "$(headroom db url)" -c 'CREATE ROLE grafana LOGIN' -c '\password grafana'
  headroom db grant grafana`

type urlJSON struct {
	URL string `json:"url"`
}

func runDBURL(_ context.Context, a *app, opts dbOptions, _ []string) error {
	url := a.givenURL()
	if url == "" {
		status, err := privateStatus()
		if err != nil {
			return err
		}
		if !status.Running {
			a.log.Warn().Msg("the private database is not running; start it with: headroom db start")
		}
		url = status.URL
	}
	return a.printAnswer(opts.format, urlJSON{url}, "%s\n", url)
}

// statusJSON has no private part for a server named by URL, and no database part
// for a private server that does not run.
type statusJSON struct {
	Private  *local.Status `json:"private"`
	Database *store.Status `json:"database"`
}

func (a *app) inspectDatabase(ctx context.Context) (statusJSON, error) {
	var status statusJSON
	url := a.givenURL()
	if url == "" {
		private, err := privateStatus()
		if status.Private = &private; err != nil || !private.Running {
			return status, err
		}
		url = private.URL
	}
	database, err := store.Inspect(ctx, url)
	status.Database = &database
	return status, err
}

func runDBStatus(ctx context.Context, a *app, opts dbOptions, _ []string) error {
	status, err := a.inspectDatabase(ctx)
	if err != nil {
		return err
	}
	if opts.format == "json" {
		return a.printJSON(status)
	}
	if p := status.Private; p != nil {
		a.printf("Private:   %s\nHome:      %s\nLog:       %s\n", privateState(p), p.Home, p.Log)
		if p.Programs != "" {
			a.printf("Programs:  %s\n", p.Programs)
		}
		if p.Port != 0 {
			a.printf("Port:      %d on 127.0.0.1, for roles with a password\n", p.Port)
		}
	}
	if d := status.Database; d != nil {
		a.printf("Database:  %s\nServer:    PostgreSQL %s\nSize:      %.1f MB\n", d.Address, d.ServerVersion, float64(d.Bytes)/1e6)
		switch {
		case d.Schema < d.LatestSchema:
			a.printf("Schema:    %d, behind %d; the next command migrates it, as does: headroom db migrate\n", d.Schema, d.LatestSchema)
		case d.Schema > d.LatestSchema:
			a.printf("Schema:    %d, newer than this program's %d; upgrade Headroom\n", d.Schema, d.LatestSchema)
		default:
			a.printf("Schema:    %d, up to date\nStored:    %s, %s, %s\n", d.Schema,
				readable.Count(d.Networks, "network"), readable.Count(d.Versions, "version"), readable.Count(d.Designs, "design"))
		}
	}
	return nil
}

func privateState(p *local.Status) string {
	switch {
	case !p.Exists:
		return "not created yet; the first command that needs it creates it"
	case !p.Running:
		return "stopped; commands start it as they need it"
	case p.Kept:
		return "running until: headroom db stop"
	}
	return "running while commands use it"
}

// privateHome returns the private server's folder, unless another server is in use.
func (a *app) privateHome() (string, error) {
	if a.givenURL() != "" {
		return "", usageErrorf(`Headroom starts and stops only its private database, but a database URL is set; for the private one, add --database-url ""`)
	}
	return local.Home()
}

func runDBStart(ctx context.Context, a *app, opts dbOptions, _ []string) error {
	home, err := a.privateHome()
	if err != nil {
		return err
	}
	progress := a.startProgress("starting the database")
	defer progress.stop()
	if _, err := local.StartOnPort(ctx, home, uint16(opts.port)); err != nil {
		return err
	}
	// Opening it migrates it, so that other tools find the views.
	if _, err := a.openStore(ctx); err != nil {
		return err
	}
	status, err := a.inspectDatabase(ctx)
	if err != nil {
		return err
	}
	text := "The private database runs until: headroom db stop\nConnect with: psql \"$(headroom db url)\"\n"
	if port := status.Private.Port; port != 0 {
		text += fmt.Sprintf("Other tools: host 127.0.0.1, port %d, database headroom, as a role with a password; see: headroom db grant --help\n", port)
	}
	return a.printAnswer(opts.format, status, "%s", text)
}

func runDBStop(ctx context.Context, a *app, opts dbOptions, _ []string) error {
	home, err := a.privateHome()
	if err != nil {
		return err
	}
	if err := local.Stop(ctx, home); err != nil {
		return err
	}
	private, err := local.Inspect(home)
	if err != nil {
		return err
	}
	return a.printAnswer(opts.format, statusJSON{Private: &private}, "The private database is stopped.\n")
}

type migrateJSON struct {
	From int64 `json:"from"`
	To   int64 `json:"to"`
}

func runDBMigrate(ctx context.Context, a *app, opts dbOptions, _ []string) error {
	url, err := a.runningURL(ctx)
	if err != nil {
		return err
	}
	from, to, err := store.MigrateWith(ctx, url, a.storeOptions())
	if err != nil {
		return err
	}
	if from == to {
		return a.printAnswer(opts.format, migrateJSON{from, to}, "The schema is up to date, at version %d.\n", to)
	}
	return a.printAnswer(opts.format, migrateJSON{from, to}, "Migrated the schema from version %d to %d.\n", from, to)
}

type grantJSON struct {
	Role string `json:"role"`
}

func runDBGrant(ctx context.Context, a *app, opts dbOptions, args []string) error {
	db, err := a.openStore(ctx)
	if err != nil {
		return err
	}
	role := args[0]
	if err := db.Grant(ctx, role); err != nil {
		return err
	}
	return a.printAnswer(opts.format, grantJSON{role}, "Role %s can read the views of schema bi, and nothing else.\n", role)
}

func runDBRevoke(ctx context.Context, a *app, opts dbOptions, args []string) error {
	db, err := a.openStore(ctx)
	if err != nil {
		return err
	}
	role := args[0]
	if err := db.Revoke(ctx, role); err != nil {
		return err
	}
	return a.printAnswer(opts.format, grantJSON{role}, "Role %s can no longer read the views of schema bi.\n", role)
}
