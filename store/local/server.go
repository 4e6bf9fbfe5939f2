package local

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"strings"
	"time"

	"github.com/jackc/pgx/v5/pgconn"

	"github.com/headroom/headroom/internal/text/lazy"
)

const (
	// patience allows for recovery after a crash, and for a last checkpoint.
	patience = 5 * time.Minute
	// maxLog is the size at which the log is set aside at the next start.
	maxLog = 4 << 20
)

// start returns once the server takes connections to its database. It copes with
// a server that a killed program left half started or half stopped.
func (c *cluster) start(ctx context.Context) error {
	if c.lostSocket() {
		if err := c.stop(ctx); err != nil {
			return err
		}
	}
	var exited <-chan error
	var logStart int64
	for deadline := time.Now().Add(patience); ; {
		alive, err := c.alive()
		if err != nil {
			return err
		}
		if !alive && exited == nil {
			if exited, logStart, err = c.launch(ctx); err != nil {
				return err
			}
		}
		if c.readPIDFile().state == "ready" {
			if ready, err := c.ready(ctx); ready || err != nil {
				return cmp.Or(ctx.Err(), err)
			}
		}
		if time.Now().After(deadline) {
			return fmt.Errorf("the private database did not start in %v; see %s", patience, c.path(logFile))
		}
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-exited:
			return c.failedToStart(logStart)
		case <-time.After(poll):
		}
	}
}

// launch starts the server's process, on new data if there is none. It returns a
// channel that tells of its exit, and where its log begins.
func (c *cluster) launch(ctx context.Context) (exited <-chan error, logStart int64, err error) {
	major, err := c.major()
	if err != nil {
		return nil, 0, err
	}
	for _, folder := range []string{c.path(serverFolder), c.sockets} {
		if err := c.account.makePrivate(folder); err != nil {
			return nil, 0, c.unusable(err)
		}
	}
	bin, err := c.binaries(ctx, major)
	if err == nil && major == 0 {
		err = c.initialize(ctx, bin)
	}
	if err == nil {
		err = c.clearStaleLocks()
	}
	if err != nil {
		return nil, 0, err
	}
	settings, err := c.prepareToListen()
	if err != nil {
		return nil, 0, err
	}
	log, logStart, err := c.openLog()
	if err != nil {
		return nil, 0, c.unusable(err)
	}
	defer log.Close()
	exited, err = c.spawn(bin, log, settings...)
	return exited, logStart, err
}

func (c *cluster) openLog() (log *os.File, size int64, err error) {
	path := c.path(logFile)
	if info, err := os.Stat(path); err == nil {
		if size = info.Size(); size > maxLog && os.Rename(path, path+".old") == nil {
			size = 0
		}
	}
	log, err = os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o600)
	return log, size, err
}

func (c *cluster) failedToStart(logStart int64) error {
	log, _ := os.ReadFile(c.path(logFile)) // Without it the message is only shorter.
	return fmt.Errorf("the private database did not start: %s; its data is untouched, and its log is %s",
		diagnosis(log[min(int(logStart), len(log)):]), c.path(logFile))
}

var failurePattern = lazy.Regexp(`(?:PANIC|FATAL|error): +(.*)`)

// diagnosis picks the line of a PostgreSQL program's output that says what failed.
func diagnosis(output []byte) string {
	text := strings.TrimSpace(string(output))
	for _, failure := range failurePattern().FindAllStringSubmatch(text, -1) {
		if !strings.HasPrefix(failure[1], "the database system is") { // That only turns an early client away.
			return strings.TrimSpace(failure[1])
		}
	}
	return cmp.Or(text[strings.LastIndex(text, "\n")+1:], "it gave no reason (is the disk full?)")
}

// ready reports whether the database takes connections, and creates it in a new
// cluster.
func (c *cluster) ready(ctx context.Context) (bool, error) {
	const noDatabase, notYet, tooManyClients = "3D000", "57P03", "53300"
	err := c.execute(ctx, database, "")
	if refusal, ok := errors.AsType[*pgconn.PgError](err); ok {
		switch refusal.Code {
		case noDatabase:
			err = c.execute(ctx, "postgres", "CREATE DATABASE "+database)
		case notYet, tooManyClients:
			return false, nil
		}
	}
	if _, silent := errors.AsType[*net.OpError](err); silent || errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return false, nil
	}
	if err != nil {
		return false, fmt.Errorf("the private database cannot be opened: %w; see %s, and unset any PG variable that is meant for another server",
			err, c.path(logFile))
	}
	return true, nil
}

// execute connects to a database and runs a statement, if one is given.
func (c *cluster) execute(ctx context.Context, database, statement string) error {
	conn, err := pgconn.Connect(ctx, c.url(database))
	if err != nil {
		return err
	}
	defer conn.Close(ctx)
	if statement == "" {
		return nil
	}
	return conn.Exec(ctx, statement).Close()
}

// stop asks for a fast shutdown, which rolls back open transactions, and waits.
func (c *cluster) stop(ctx context.Context) error {
	asked := false
	for deadline := time.Now().Add(patience); time.Now().Before(deadline); {
		if alive, err := c.alive(); !alive {
			return err
		}
		// A server that has only just been launched has yet to write its process id.
		if pid := c.readPIDFile().pid; pid > 0 && !asked {
			if err := interrupt(pid); err != nil {
				return fmt.Errorf("cannot stop the private database: %w", err)
			}
			asked = true
		}
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(poll):
		}
	}
	return fmt.Errorf("the private database did not stop in %v; see %s", patience, c.path(logFile))
}
