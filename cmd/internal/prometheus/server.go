package prometheus

import (
	"context"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"time"

	"github.com/prometheus/client_golang/api"
	v1 "github.com/prometheus/client_golang/api/prometheus/v1"
	prom "github.com/prometheus/common/model"

	"github.com/headroom/headroom/internal/render/readable"
	"github.com/headroom/headroom/internal/text/lazy"
	"github.com/headroom/headroom/model"
)

// Server is a Prometheus. No error or warning of its holds the token or a password.
type Server struct {
	client  api.Client
	token   string
	timeout time.Duration
	// name is the address as messages show it.
	name    string
	secrets *strings.Replacer
}

// NewServer makes no connection yet. The token, if any, is sent as a bearer's; a user
// and password may be in the address instead. The timeout is for each request.
func NewServer(address, token string, timeout time.Duration) (*Server, error) {
	// In a malformed URL nobody can tell which part is a password, so none is quoted.
	u, err := url.Parse(address)
	if err != nil || u.Scheme != "http" && u.Scheme != "https" || u.Host == "" || strings.Contains(u.Path+u.RawQuery+u.Fragment, "@") {
		return nil, model.Problems{{Cause: "the Prometheus URL is malformed", Remedy: "write it as http://HOST:9090, with any password percent-encoded"}}
	}
	token = strings.TrimSpace(token) // One that was read from a file ends with a line break.
	if strings.ContainsFunc(token, func(r rune) bool { return r <= ' ' || r > '~' }) {
		return nil, model.Problems{{Cause: "the Prometheus token holds a space or a character that HTTP forbids", Remedy: `give the token alone, without "Bearer"`}}
	}
	client, err := api.NewClient(api.Config{Address: address, Client: &http.Client{
		Transport: api.DefaultRoundTripper,
		// A redirect would take the token elsewhere, and the query nowhere.
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}})
	if err != nil {
		return nil, err // The address has been parsed, which is all that can fail.
	}
	var secrets []string
	password, _ := u.User.Password()
	var login string // as a header carries it, which a proxy's error may repeat
	if u.User != nil {
		login = base64.RawStdEncoding.EncodeToString([]byte(u.User.Username() + ":" + password))
	}
	for _, secret := range []string{token, login, password} {
		if secret != "" {
			secrets = append(secrets, secret, "***")
		}
	}
	name := "Prometheus at " + u.Scheme + "://" + u.Host + u.Path
	return &Server{client: client, token: token, timeout: timeout, name: name, secrets: strings.NewReplacer(secrets...)}, nil
}

// exchange is the client for one query. It adds the token, and keeps the answer, of
// which the API's own errors tell too little.
type exchange struct {
	api.Client
	token    string
	response *http.Response
	body     []byte
}

func (e *exchange) Do(ctx context.Context, request *http.Request) (_ *http.Response, _ []byte, err error) {
	if e.token != "" {
		request.Header.Set("Authorization", "Bearer "+e.token)
	}
	e.response, e.body, err = e.Client.Do(ctx, request)
	return e.response, e.body, err
}

// partialFlag is how VictoriaMetrics says what Prometheus and Thanos say in a warning.
var partialFlag = lazy.Regexp(`"isPartial":\s*true`)

// queryRange returns one page, with the server's remarks on the query.
func (s *Server) queryRange(ctx context.Context, query string, span v1.Range) (page prom.Matrix, notes []string, err error) {
	limited, cancel := context.WithTimeout(ctx, s.timeout)
	defer cancel()
	sent := &exchange{Client: s.client, token: s.token}
	value, warnings, notes, err := v1.NewAPI(sent).QueryRange(limited, query, span)
	switch {
	case ctx.Err() != nil:
		return nil, nil, ctx.Err()
	case err != nil && limited.Err() != nil:
		return nil, nil, fmt.Errorf("%s gave no answer in %v; simplify the query, or raise --prometheus-timeout", s.name, s.timeout)
	case err != nil:
		return nil, nil, s.explain(err, sent)
	}
	page, isMatrix := value.(prom.Matrix)
	if !isMatrix {
		return nil, nil, fmt.Errorf("%s did not answer with a range of series; check that the URL is that of its API", s.name)
	}
	// A warning means that a store behind the server failed or that series were dropped,
	// and a sum over the rest would pass for less traffic. Before notes had a list of
	// their own, they came among the warnings.
	if partialFlag().Match(sent.body) {
		warnings = append(warnings, "isPartial is true")
	}
	for _, warning := range warnings {
		if !strings.HasPrefix(warning, "PromQL info:") {
			return nil, nil, fmt.Errorf("%s gave an answer that may be partial: %s; nothing was loaded, so try again once that is mended", s.name, s.quote(warning))
		}
		notes = append(notes, warning)
	}
	return page, notes, nil
}

func (s *Server) explain(err error, sent *exchange) error {
	refusal, answered := errors.AsType[*v1.Error](err)
	if !answered {
		if failure, ok := errors.AsType[*url.Error](err); ok {
			err = failure.Err // The rest repeats the URL.
		}
		return fmt.Errorf("cannot reach %s: %v; check that it is running and that the URL is right", s.name, err)
	}
	// Prometheus gives a reason in JSON, and a proxy in front of it any text.
	reason := struct{ Error string }{string(sent.body)}
	json.Unmarshal(sent.body, &reason)
	status := sent.response.StatusCode
	answer := fmt.Sprintf("%s answered %d %s", s.name, status, http.StatusText(status))
	switch {
	case refusal.Type == v1.ErrBadData:
		return model.Problems{{Place: place, Cause: "Prometheus refuses it: " + s.quote(reason.Error), Remedy: "try it in Prometheus's own page"}}
	case status == http.StatusUnauthorized || status == http.StatusForbidden:
		return fmt.Errorf("%s; check HEADROOM_PROMETHEUS_TOKEN, or the user and password in the URL", answer)
	case status == http.StatusNotFound || status/100 == 3:
		return fmt.Errorf("%s; check the URL, which is the part before /api/v1, and whether it needs https", answer)
	case refusal.Type == v1.ErrBadResponse:
		return fmt.Errorf("%s, but not as its API does; check that the URL is that of the API, and not of a login page", answer)
	}
	return fmt.Errorf("%s: %s; nothing was loaded, so try again, or simplify the query", answer, s.quote(reason.Error))
}

// quote shortens the server's words to part of a line. Secrets go first, or a cut
// could leave half of one.
func (s *Server) quote(text string) string {
	return readable.Opening(strings.Join(strings.Fields(s.secrets.Replace(text)), " "), 300)
}

// redact takes the secrets out of an error, which may quote whatever the server sent.
func (s *Server) redact(err error) error {
	if problems, ok := errors.AsType[model.Problems](err); ok {
		for i, p := range problems {
			problems[i].Place, problems[i].Cause, problems[i].Remedy = s.secrets.Replace(p.Place), s.secrets.Replace(p.Cause), s.secrets.Replace(p.Remedy)
		}
		return problems
	}
	if text := s.secrets.Replace(err.Error()); text != err.Error() {
		return errors.New(text)
	}
	return err
}
