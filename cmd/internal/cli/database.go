package cli

import (
	"context"
	"log/slog"
	"os"
	"os/user"
	"time"

	"github.com/rs/zerolog"

	"github.com/headroom/headroom/store"
	"github.com/headroom/headroom/store/local"
)

// database is a command's hold on PostgreSQL. Nothing is started or opened until
// a command asks for it, and all is released when the command ends.
type database struct {
	// url is that of --database-url.
	url optionalValue

	private *local.Server
	store   *store.Store
}

// givenURL returns the server that the user named, or "" for the private one.
func (a *app) givenURL() string {
	if a.db.url.given {
		return a.db.url.text
	}
	return os.Getenv("HEADROOM_DATABASE_URL")
}

// runningURL returns the URL of the server, after starting it if it is the private one.
func (a *app) runningURL(ctx context.Context) (string, error) {
	if url := a.givenURL(); url != "" {
		return url, nil
	}
	if a.db.private == nil {
		home, err := local.Home()
		if err != nil {
			return "", err
		}
		began := time.Now()
		if a.db.private, err = local.Open(ctx, home); err != nil {
			return "", err
		}
		a.log.Debug().Str("home", home).Dur("ms", time.Since(began)).Msg("the private database is up")
	}
	return a.db.private.URL(), nil
}

// openStore returns the open store. The caller does not close it.
func (a *app) openStore(ctx context.Context) (*store.Store, error) {
	if a.db.store != nil {
		return a.db.store, nil
	}
	url, err := a.runningURL(ctx)
	if err != nil {
		return nil, err
	}
	began := time.Now()
	if a.db.store, err = store.Open(ctx, url, a.storeOptions()); err != nil {
		return nil, err
	}
	a.log.Debug().Dur("ms", time.Since(began)).Msg("opened the database")
	return a.db.store, nil
}

func (a *app) storeOptions() store.Options {
	return store.Options{Log: slog.New(zerolog.NewSlogHandler(a.log))}
}

// closeDatabase releases what was opened. The command's work is committed by
// then, so a server that does not stop is no failure of the command.
func (a *app) closeDatabase() {
	if a.db.store != nil {
		a.db.store.Close()
	}
	if a.db.private != nil {
		if err := a.db.private.Close(); err != nil {
			a.log.Warn().Err(err).Msg("the private database may still run; stop it with: headroom db stop")
		}
	}
}

// author is the name under which versions, designs and choices are recorded.
func author() string {
	if name := os.Getenv("HEADROOM_AUTHOR"); name != "" {
		return name
	}
	if account, err := user.Current(); err == nil {
		return account.Username
	}
	return "unknown"
}
