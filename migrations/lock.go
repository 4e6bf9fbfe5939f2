package migrations

import (
	"cmp"
	"context"
	"fmt"
	"log/slog"
	"time"

	"github.com/jackc/pgx/v5"
)

const (
	lockKey int64 = 0x68656164726f6f6d // "headroom"
	// defaultPatience bounds each wait for a lock, where the server sets no lock_timeout.
	defaultPatience = 30 * time.Second
	// quietWait is how long a turn may take before the wait for it is worth a word.
	quietWait = time.Second
)

// BusyError says that another session kept the lock on migrations for too long.
type BusyError struct {
	// PID is that session's process on the server.
	PID    int
	Waited time.Duration
}

func (e *BusyError) Error() string {
	return fmt.Sprintf("server process %[1]d still holds the lock on migrations after %[2]v; "+
		"try again, or if no migration is under way end it with: SELECT pg_terminate_backend(%[1]d)", e.PID, e.Waited)
}

// lock waits for the lock on migrations, and returns how long any other lock may be
// waited for. Goose's own locker comes too late to guard the schema that holds its
// table.
//
// The lock belongs to a transaction that stays open until the connection closes. A
// session's lock would outlive this program in a pooler's connection. Waiters poll,
// because a blocked query would deadlock with CREATE INDEX CONCURRENTLY.
func lock(ctx context.Context, conn *pgx.Conn, log *slog.Logger) (patience time.Duration, err error) {
	if _, err := conn.Exec(ctx, `BEGIN ISOLATION LEVEL READ COMMITTED; SET LOCAL idle_in_transaction_session_timeout = 0`); err != nil {
		return 0, err
	}
	if err := conn.QueryRow(ctx, `SELECT current_setting('lock_timeout')::interval`).Scan(&patience); err != nil {
		return 0, err
	}
	patience = cmp.Or(patience, defaultPatience)
	for began, reported := time.Now(), false; ; {
		var taken bool
		var holder int
		// pg_locks shows a key in two halves.
		err := conn.QueryRow(ctx, `
			SELECT pg_try_advisory_xact_lock($1), coalesce(max(pid), 0) FROM pg_locks
			WHERE locktype = 'advisory' AND granted AND (classid::bigint << 32 | objid::bigint) = $1
				AND database = (SELECT oid FROM pg_database WHERE datname = current_database())`, lockKey).Scan(&taken, &holder)
		if err != nil {
			return 0, err
		}
		switch waited := time.Since(began); {
		case taken:
			// A simple query drops the last one's snapshot, for which an index build would wait.
			return patience, conn.PgConn().Exec(ctx, `SELECT`).Close()
		case waited > patience:
			return 0, &BusyError{holder, patience}
		case waited > quietWait && !reported:
			reported = true
			log.Warn("waiting for another program's migration", "server_pid", holder, "at_most_seconds", patience.Seconds())
		}
		select {
		case <-ctx.Done():
			return 0, ctx.Err()
		case <-time.After(25 * time.Millisecond):
		}
	}
}

// limitLockWaits keeps a change to a view or table from waiting for good behind a
// long query, with every later query queued behind it.
func limitLockWaits(ctx context.Context, conn *pgx.Conn, patience time.Duration) error {
	_, err := conn.Exec(ctx, fmt.Sprintf(`SET lock_timeout = %d`, patience.Milliseconds()))
	return err
}
