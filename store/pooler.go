package store

import (
	"context"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"

	"github.com/headroom/headroom/internal/text/lazy"
)

// checkSessions refuses a pooler that lends its server connections by the transaction
// or the statement. Migrations and workers keep state in their sessions.
//
// No pooler tells its clients its mode, so this looks at which server process answers.
// In session mode one client keeps its process, and no second client gets that one.
// In the other modes the second client gets the process that the first has just
// given back, or else the pooler rotates and the first client's process changes.
func (s *Store) checkSessions(ctx context.Context) error {
	first, err := s.pool.Acquire(ctx)
	if err != nil {
		return s.explain(err)
	}
	defer first.Release()
	own, err := serverPID(ctx, first.Conn())
	if err != nil || own == first.Conn().PgConn().PID() { // A pooler makes up the id that it announces.
		return s.explain(err)
	}
	second, err := pgx.ConnectConfig(ctx, first.Conn().Config())
	if err != nil {
		return s.explain(err)
	}
	defer second.Close(context.WithoutCancel(ctx))
	for _, client := range []*pgx.Conn{first.Conn(), second, first.Conn()} {
		pid, err := serverPID(ctx, client)
		if err != nil {
			return s.explain(err)
		}
		if isFirst := client != second; (pid == own) != isFirst {
			return s.needsSessionMode()
		}
	}
	return nil
}

// serverPID prepares no statement, which would stay behind in a pooler's connection.
func serverPID(ctx context.Context, conn *pgx.Conn) (pid uint32, err error) {
	err = conn.QueryRow(ctx, `SELECT pg_backend_pid()`, pgx.QueryExecModeExec).Scan(&pid)
	return pid, err
}

func (s *Store) needsSessionMode() error {
	return &fault{message: s.address() + " is behind a pooler that shares sessions among its clients, as transaction mode does; " +
		"connect to the server directly, or through a pool in session mode (pool_mode = session)"}
}

// PgBouncer gives all its errors one code, so only their words tell a wrong URL from
// a full pool or a server that is away.
var (
	poolerRefusesLogin = lazy.Regexp(`(?i)authentication failed|auth failed|login rejected|no such user|password`)
	poolerRefusesURL   = lazy.Regexp(`(?i)no such database|config error|unsupported startup parameter|SSL required`)
)

func (s *Store) explainPooler(e *pgconn.PgError) error {
	switch {
	case poolerRefusesLogin().MatchString(e.Message):
		return s.refusal(e, "refused the login", loginRemedy)
	case poolerRefusesURL().MatchString(e.Message):
		return s.refusal(e, "was refused by its pooler", "correct the URL, or the pooler's settings")
	}
	return unavailable(e, "the pooler of %s has no connection now: %s; try again shortly", s.address(), e.Message)
}
