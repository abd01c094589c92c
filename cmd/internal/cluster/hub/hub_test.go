package hub

import (
	"strings"
	"testing"

	"github.com/sigsearch/sigsearch/cmd/internal/cluster"
)

// It only configures: nothing listens.
func TestOnlyLoopbackNeedsNoCredentials(t *testing.T) {
	for listen, host := range map[string]string{
		"4222": "127.0.0.1", "127.0.0.1:0": "127.0.0.1", "[::1]:4222": "::1", ":4222": "", "0.0.0.0:4222": "",
		"[::]:4222": "", "192.0.2.1:4222": "",
	} {
		var notice string
		opts := cluster.HubOptions{Listen: listen, Notice: func(message string) { notice = message }}
		config, err := configure(opts)
		if host != "" {
			if err != nil || config.Host != host {
				t.Errorf("%s gives %v, want the host %s", listen, err, host)
			}
			continue
		}
		if err == nil || !strings.Contains(err.Error(), "needs credentials") {
			t.Errorf("%s without credentials gives %v", listen, err)
		}
		opts.Token = "sesame"
		config, err = configure(opts)
		if err != nil || config.Authorization != opts.Token || !strings.Contains(notice, "unencrypted") {
			t.Errorf("%s with a token gives %v, and the notice %q", listen, err, notice)
		}
	}
}
