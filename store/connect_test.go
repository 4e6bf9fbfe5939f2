package store

import (
	"crypto/tls"
	"fmt"
	"net"
	"testing"
	"time"

	"github.com/headroom/headroom/internal/testutil/dbtest"
)

func TestKeysOfLibpq(t *testing.T) {
	url := dbtest.URL(t)
	s := openURL(t, url+"&keepalives=1&keepalives_idle=30&keepalives_interval=5&keepalives_count=3&tcp_user_timeout=9000"+
		"&gssencmode=disable&sslcompression=0&load_balance_hosts=disable&ssl_min_protocol_version=TLSv1.3&sslcrl="+
		"&fallback_application_name=nightly&statement_timeout=7s")
	wantSame(t, rowsAsText(t, s.pool, `SELECT current_setting('application_name'), current_setting('statement_timeout')`), []string{"nightly|7s"})

	for key, value := range map[string]string{
		"gssencmode": "require", "sslcrl": "revoked.pem", "oauth_client_secret": password,
		"keepalives_idle": "30s", "ssl_min_protocol_version": "1.3",
	} {
		_, err := Open(t.Context(), url+"&"+key+"="+value, Options{})
		wantFault(t, err, false, key+" in the database URL")
		wantProblem(t, err)
	}
}

func TestKeysOfLibpqTakeEffect(t *testing.T) {
	keys := clientKeys{settings: map[string]string{"keepalives_idle": "30", "keepalives_interval": "5", "keepalives_count": "3"}}
	wantSame(t, keys.dialer(0).KeepAliveConfig, net.KeepAliveConfig{Enable: true, Idle: 30 * time.Second, Interval: 5 * time.Second, Count: 3})
	keys.settings["keepalives"] = "0"
	off := keys.dialer(0)
	wantSame(t, off.KeepAliveConfig.Enable || off.KeepAlive >= 0, false)

	url, listener := listen(t, func(net.Conn) {})
	config, err := parseURL(url + "&sslmode=require&ssl_min_protocol_version=TLSv1.3&tcp_user_timeout=9000")
	check(t, err)
	wantSame(t, len(applyClientKeys(&config.ConnConfig.Config)), 0)
	wantSame(t, config.ConnConfig.TLSConfig.MinVersion, uint16(tls.VersionTLS13))
	conn, err := config.ConnConfig.DialFunc(t.Context(), "tcp", listener.Addr().String())
	check(t, err)
	conn.Close()
}

func TestOtherEncodingIsRefusedBeforeAnyChange(t *testing.T) {
	url := dbtest.EmptyURL(t)
	latin := databaseOf(t, url) + "_latin"
	dbtest.Exec(t, url, fmt.Sprintf(`CREATE DATABASE %s ENCODING LATIN1 TEMPLATE template0`, latin))
	url += "&dbname=" + latin
	_, err := Open(t.Context(), url, Options{})
	wantFault(t, err, false, "LATIN1", "needs UTF8", "createdb")
	dbtest.Exec(t, url, `CREATE SCHEMA headroom`) // It fails if the schema is there.
}

func TestNothingIsWrittenToASchemaThatHasBecomeNewer(t *testing.T) {
	url := dbtest.URL(t)
	s := openURL(t, url)
	mustSaveVersion(t, s, shop(100))
	d := interrupted(func() error {
		dbtest.Exec(t, url, `INSERT INTO headroom.migrations (version_id, is_applied) VALUES (9999, true)`)
		return nil
	})
	_, err := s.SaveDesign(t.Context(), d)
	wantFault(t, err, false, "newer than this program", "9999")
	dbtest.Exec(t, url, `DELETE FROM headroom.migrations WHERE version_id = 9999`)
	wantNoDesign(t, s, d)
}
