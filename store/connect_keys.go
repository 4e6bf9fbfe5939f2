package store

import (
	"cmp"
	"crypto/tls"
	"fmt"
	"maps"
	"net"
	"slices"
	"strconv"
	"time"

	"github.com/jackc/pgx/v5/pgconn"

	"github.com/headroom/headroom/model"
)

// unsupportedKeys are libpq's keys for what the driver cannot do, each with the values
// that do not ask for it.
var unsupportedKeys = map[string][]string{
	"gssencmode":         {"disable", "prefer"},
	"gssdelegation":      {"0"},
	"load_balance_hosts": {"disable"},
	"requiressl":         {"0"},
	"sslcompression":     {"0"},

	"gsslib": nil, "hostaddr": nil, "requirepeer": nil, "sslcrl": nil, "sslcrldir": nil, "sslkeylogfile": nil,
	"oauth_issuer": nil, "oauth_client_id": nil, "oauth_client_secret": nil, "oauth_scope": nil,
	"scram_client_key": nil, "scram_server_key": nil,
}

var tlsVersions = map[string]uint16{
	"TLSv1": tls.VersionTLS10, "TLSv1.1": tls.VersionTLS11, "TLSv1.2": tls.VersionTLS12, "TLSv1.3": tls.VersionTLS13,
}

// applyClientKeys honours or refuses the keys of a URL that libpq reads itself. The
// driver would send them to the server as settings, which knows none of them.
func applyClientKeys(c *pgconn.Config) model.Problems {
	keys := clientKeys{settings: c.RuntimeParams}
	for _, name := range slices.Sorted(maps.Keys(unsupportedKeys)) {
		if value := keys.take(name); value != "" && !slices.Contains(unsupportedKeys[name], value) {
			remedy := "remove it"
			if harmless := unsupportedKeys[name]; harmless != nil {
				remedy += ", or set it to " + harmless[0]
			}
			keys.refuse(name, "asks for something that Headroom's driver cannot do", remedy)
		}
	}
	if fallback := keys.take("fallback_application_name"); fallback != "" {
		c.RuntimeParams["application_name"] = cmp.Or(c.RuntimeParams["application_name"], fallback)
	}
	c.DialFunc = keys.dialer(c.ConnectTimeout).DialContext

	oldest, newest := keys.tlsVersion("ssl_min_protocol_version"), keys.tlsVersion("ssl_max_protocol_version")
	for _, server := range append(c.Fallbacks, &pgconn.FallbackConfig{TLSConfig: c.TLSConfig}) {
		if config := server.TLSConfig; config != nil {
			config.MinVersion, config.MaxVersion = cmp.Or(oldest, config.MinVersion), cmp.Or(newest, config.MaxVersion)
		}
	}
	return keys.problems
}

// clientKeys takes keys out of the settings that go to the server.
type clientKeys struct {
	settings map[string]string
	problems model.Problems
}

func (k *clientKeys) take(name string) string {
	value := k.settings[name]
	delete(k.settings, name)
	return value
}

// refuse does not quote the value, which may be a secret.
func (k *clientKeys) refuse(name, cause, remedy string) {
	k.problems = append(k.problems, model.Problem{Cause: fmt.Sprintf("%s in the database URL %s", name, cause), Remedy: remedy})
}

func (k *clientKeys) number(name string, absent int) int {
	text := k.take(name)
	if text == "" {
		return absent
	}
	number, err := strconv.ParseUint(text, 10, 31)
	if err != nil {
		k.refuse(name, "is not a whole number", "give 0 or more, without a unit")
	}
	return int(number)
}

func (k *clientKeys) tlsVersion(name string) uint16 {
	text := k.take(name)
	if text != "" && tlsVersions[text] == 0 {
		k.refuse(name, "names no version of TLS", "use TLSv1.2 or TLSv1.3")
	}
	return tlsVersions[text]
}

// dialer reads the keys for TCP. To libpq and to Go alike, 0 stands for a default.
func (k *clientKeys) dialer(timeout time.Duration) *net.Dialer {
	dialer := &net.Dialer{Timeout: timeout, KeepAliveConfig: net.KeepAliveConfig{
		Enable:   k.number("keepalives", 1) != 0,
		Idle:     time.Duration(k.number("keepalives_idle", 0)) * time.Second,
		Interval: time.Duration(k.number("keepalives_interval", 0)) * time.Second,
		Count:    k.number("keepalives_count", 0),
	}}
	if !dialer.KeepAliveConfig.Enable {
		dialer.KeepAlive = -1 // Go would otherwise fall back on this field's default.
	}
	// The server has a setting of this name too, which unlike libpq's key takes a unit.
	if milliseconds, err := strconv.ParseUint(k.settings["tcp_user_timeout"], 10, 31); err == nil {
		k.take("tcp_user_timeout")
		dialer.Control = userTimeout(int(milliseconds))
	}
	return dialer
}
