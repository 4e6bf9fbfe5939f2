package store

import (
	"cmp"
	"context"
	"fmt"
	"log/slog"
	"net"
	"strconv"
	"strings"
	"time"

	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/headroom/headroom/internal/text/lazy"
	"github.com/headroom/headroom/model"
)

// connectTimeout applies where the URL has no connect_timeout.
const connectTimeout = 10 * time.Second

// connect returns a store that makes its first connection when first used.
func connect(ctx context.Context, url string, options Options) (*Store, error) {
	config, err := parseURL(url)
	if err != nil {
		return nil, err
	}
	if options.MaxConnections > 0 {
		config.MaxConns = int32(options.MaxConnections)
	}
	conn := config.ConnConfig
	if conn.ConnectTimeout == 0 {
		conn.ConnectTimeout = connectTimeout
	}
	if problems := applyClientKeys(&conn.Config); len(problems) > 0 {
		return nil, problems
	}
	if conn.RuntimeParams["application_name"] == "" {
		conn.RuntimeParams["application_name"] = "headroom"
	}
	conn.RuntimeParams["client_encoding"] = "UTF8"
	pool, err := pgxpool.NewWithConfig(ctx, config)
	if err != nil {
		return nil, err
	}
	return &Store{pool: pool, log: cmp.Or(options.Log, slog.New(slog.DiscardHandler))}, nil
}

// parseURL quotes neither the URL nor the parser's message when it fails: in a
// malformed URL, nobody can tell which part is the password.
func parseURL(url string) (*pgxpool.Config, error) {
	config, err := pgxpool.ParseConfig(url)
	if err == nil && !passwordSpills(&config.ConnConfig.Config) {
		return config, nil
	}
	return nil, model.Problems{{
		Cause: "the database URL is malformed, or names a file that cannot be read",
		Remedy: "write it as postgres://USER:PASSWORD@HOST:5432/DATABASE, with any of @ : / ? # % in the password " +
			"percent-encoded (%40 for @), or leave the password out and set PGPASSWORD",
	}}
}

var settingName = lazy.Regexp(`^[\w.]+$`)

// passwordSpills reports whether text around a password has landed in a part that
// messages quote, as it does when the password holds a bare @, / or ?, or when a
// URL of another scheme is read as a list of settings.
func passwordSpills(c *pgconn.Config) bool {
	for name := range c.RuntimeParams {
		if !settingName().MatchString(name) {
			return true
		}
	}
	for _, server := range append(c.Fallbacks, &pgconn.FallbackConfig{Host: c.Host}) {
		if isTCP(server.Host) && strings.Contains(server.Host, "@") {
			return true
		}
	}
	return strings.Contains(c.Database, "@")
}

// isTCP tells a host from the folder of a socket.
func isTCP(host string) bool {
	network, _ := pgconn.NetworkAddress(host, 0)
	return network == "tcp"
}

// address names the database in messages.
func (s *Store) address() string {
	c := s.pool.Config().ConnConfig
	server := c.Host
	if isTCP(c.Host) {
		server = net.JoinHostPort(c.Host, strconv.Itoa(int(c.Port)))
	}
	return fmt.Sprintf("database %q at %s", cmp.Or(c.Database, c.User), server)
}
