package cli

import (
	"cmp"
	"errors"
	"os"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/headroom/headroom/cmd/internal/prometheus"
	"github.com/headroom/headroom/store"
)

// prometheusOptions name the server of a command or a worker. The token has no flag,
// since other users can read a command line.
type prometheusOptions struct {
	url     string
	timeout time.Duration
}

func addPrometheusFlags(cmd *cobra.Command, opts *prometheusOptions) {
	opts.timeout = 30 * time.Second
	cmd.Flags().StringVar(&opts.url, "prometheus-url", "", "the `URL` of Prometheus, else HEADROOM_PROMETHEUS_URL; a token goes in HEADROOM_PROMETHEUS_TOKEN")
	cmd.Flags().Var(durationValue{&opts.timeout}, "prometheus-timeout", "how long Prometheus may take over each request")
}

// server returns nil where none is named.
func (o prometheusOptions) server() (*prometheus.Server, error) {
	url := cmp.Or(o.url, os.Getenv("HEADROOM_PROMETHEUS_URL"))
	if url == "" {
		return nil, nil
	}
	return prometheus.NewServer(url, os.Getenv("HEADROOM_PROMETHEUS_TOKEN"), o.timeout)
}

func addQueryFlags(cmd *cobra.Command, query *store.Query, usage string) {
	query.Step = 5 * time.Minute
	cmd.Flags().StringVar(&query.PromQL, "query", "", usage)
	cmd.Flags().Var(durationValue{&query.Step}, "step", "the time between two measurements of --query")
	cmd.Flags().Var(labelValue{&query.Labels}, "label", "take node, flow, from or to from another label of --query, as in node=service")
}

// usesQuery reports whether --query is given. Without it, the flags that only adjust
// it are refused.
func usesQuery(cmd *cobra.Command, adjusting ...string) (bool, error) {
	if cmd.Flags().Changed("query") {
		return true, nil
	}
	for _, name := range adjusting {
		if cmd.Flags().Changed(name) {
			return false, usageErrorf("--%s applies only to --query; add that, or drop --%[1]s", name)
		}
	}
	return false, nil
}

// labelValue is a flag that takes pairs such as from=src,to=dst. It may be repeated.
type labelValue struct{ labels *store.Labels }

func (l labelValue) Type() string   { return "part=label" }
func (l labelValue) String() string { return "" }

func (l labelValue) Set(text string) error {
	fields := map[string]*string{"node": &l.labels.Node, "flow": &l.labels.Flow, "from": &l.labels.From, "to": &l.labels.To}
	for pair := range strings.SplitSeq(text, ",") {
		part, label, _ := strings.Cut(pair, "=")
		field := fields[strings.TrimSpace(part)]
		if label = strings.TrimSpace(label); field == nil || label == "" {
			return errors.New("write node, flow, from or to, then = and a label, as in node=service")
		}
		*field = label
	}
	return nil
}

// spanValue is a window that has a start.
type spanValue struct{ windowValue }

func (s spanValue) Set(text string) error {
	if text == "all" {
		return errors.New("give a time, such as 30d")
	}
	return s.windowValue.Set(text)
}
