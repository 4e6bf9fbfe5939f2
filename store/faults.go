package store

import (
	"context"
	"database/sql/driver"
	"errors"
	"fmt"
	"io"
	"net"
	"strings"

	"github.com/jackc/pgx/v5/pgconn"

	"github.com/headroom/headroom/model"
)

var (
	// ErrNotFound marks the [model.Problems] error for an unknown network, version,
	// design or report.
	ErrNotFound = errors.New("not found")
	// ErrUnavailable marks a fault that may pass: the server cannot be reached, is
	// restarting or full, or the connection was lost.
	ErrUnavailable = errors.New("the database is unavailable")
)

// fault is a plain message in front of the errors behind it.
type fault struct {
	message string
	causes  []error
}

func (f *fault) Error() string   { return f.message }
func (f *fault) Unwrap() []error { return f.causes }

func notFound(cause, remedy string) error {
	problems := model.Problems{{Cause: cause, Remedy: remedy}}
	return &fault{problems.Error(), []error{problems, ErrNotFound}}
}

// explain turns a driver's error into one that gives the cause and the remedy.
// Other errors, and those already explained, pass through.
func (s *Store) explain(err error) error {
	if _, explained := errors.AsType[*fault](err); explained || err == nil {
		return err
	}
	if errors.Is(err, context.Canceled) {
		return context.Canceled
	}
	if refusal, ok := errors.AsType[*pgconn.PgError](err); ok {
		return s.explainRefusal(refusal)
	}
	if failure, ok := errors.AsType[*pgconn.ConnectError](err); ok {
		return unavailable(err, "cannot reach %s: %s; check that the server is running and that the URL is right",
			s.address(), rootCause(failure))
	}
	if errors.Is(err, context.DeadlineExceeded) {
		return context.DeadlineExceeded
	}
	if isBrokenConnection(err) {
		return s.lostConnection(err)
	}
	return err
}

// explainRefusal goes by the server's SQLSTATE code, or by its class: the first
// two characters.
func (s *Store) explainRefusal(e *pgconn.PgError) error {
	is := func(prefixes ...string) bool {
		for _, prefix := range prefixes {
			if strings.HasPrefix(e.Code, prefix) {
				return true
			}
		}
		return false
	}
	say := func(cause, remedy string) error { return s.refusal(e, cause, remedy) }
	switch {
	case is("28"):
		return say("refused the login", loginRemedy)
	case is("3D000"):
		return say("cannot be opened", "create it with CREATE DATABASE, or correct the URL")
	case is("42501"):
		return say("denies this role a right that Headroom needs",
			"connect as the role that owns the database, or have an administrator make this role a member of it")
	case is("42P06"):
		return say("is already used for something else", "give Headroom a database of its own")
	case is("25006"):
		return say("is read-only", "connect to the primary server")
	case is("53100"):
		return say("is out of disk space", "nothing was half-written: free some space and run the command again")
	case is("53300", "57P03"):
		return unavailable(e, "%s takes no connection now: %s; try again shortly", s.address(), e.Message)
	case is("57P01", "57P02", "080"):
		return s.lostConnection(e)
	case is("08P01") && e.Routine == "": // PostgreSQL's own errors name a routine.
		return s.explainPooler(e)
	case is("42P05", "26000"): // A prepared statement is in another client's session.
		return s.needsSessionMode()
	case is("55P03", "40P01"):
		return unavailable(e, "%s is busy: %s; let long queries and open transactions end, and try again", s.address(), e.Message)
	case is("22021", "22P05"):
		return model.Problems{{Cause: "PostgreSQL cannot store some of this text: " + e.Message,
			Remedy: "remove NUL characters and invalid UTF-8, and use a database whose encoding is UTF8"}}
	case is("54000"):
		return model.Problems{{Cause: "a name or a report is too long for PostgreSQL: " + e.Message,
			Remedy: "keep names under 2,000 bytes"}}
	}
	return &fault{fmt.Sprintf("%s failed: %s (SQLSTATE %s)", s.address(), e.Message, e.Code), []error{e}}
}

const loginRemedy = "check the user and password in the URL, or PGPASSWORD"

func (s *Store) refusal(e *pgconn.PgError, cause, remedy string) error {
	return &fault{fmt.Sprintf("%s %s: %s; %s", s.address(), cause, e.Message, remedy), []error{e}}
}

func (s *Store) lostConnection(err error) error {
	return unavailable(err, "lost the connection to %s: %s; nothing was half-written, so run the command again",
		s.address(), rootCause(err))
}

func unavailable(cause error, format string, args ...any) error {
	return &fault{fmt.Sprintf(format, args...), []error{cause, ErrUnavailable}}
}

func isBrokenConnection(err error) bool {
	_, network := errors.AsType[*net.OpError](err)
	return network || errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) ||
		errors.Is(err, pgconn.ErrConnClosed) || errors.Is(err, driver.ErrBadConn)
}

// rootCause returns the innermost message. Of several attempts it takes the last.
func rootCause(err error) string {
	if errors.Is(err, context.DeadlineExceeded) {
		return "no answer in time"
	}
	switch e := err.(type) {
	case *pgconn.PgError:
		return e.Message
	case interface{ Unwrap() []error }:
		if all := e.Unwrap(); len(all) > 0 {
			return rootCause(all[len(all)-1])
		}
	case interface{ Unwrap() error }:
		if inner := e.Unwrap(); inner != nil {
			return rootCause(inner)
		}
	}
	return err.Error()
}
