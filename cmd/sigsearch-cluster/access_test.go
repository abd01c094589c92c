//go:build unix

package main

import (
	"crypto/ed25519"
	"crypto/rand"
	"crypto/x509"
	"encoding/pem"
	"net"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/sigsearch/sigsearch/internal/fixtures/indextest"
)

// writeCertificate makes the files NAME.pem and NAME.key, of a certificate for loopback that is its own authority.
func writeCertificate(t *testing.T, name string) {
	public, private, err := ed25519.GenerateKey(nil)
	indextest.Must(t, err)
	template := &x509.Certificate{
		NotAfter: time.Now().Add(time.Hour), IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)},
		IsCA: true, BasicConstraintsValid: true,
	}
	template.Subject.CommonName = name
	certificate, err := x509.CreateCertificate(rand.Reader, template, template, public, private)
	indextest.Must(t, err)
	key, err := x509.MarshalPKCS8PrivateKey(private)
	indextest.Must(t, err)
	for path, block := range map[string]*pem.Block{
		name + ".pem": {Type: "CERTIFICATE", Bytes: certificate}, name + ".key": {Type: "PRIVATE KEY", Bytes: key},
	} {
		indextest.Must(t, os.WriteFile(path, pem.EncodeToMemory(block), 0o600))
	}
}

func TestToken(t *testing.T) {
	s := newSite(t, map[string]string{"a/f": "otter"})
	s.env = []string{"NATS_TOKEN=sesame"}
	s.hub("")
	s.join("a")
	s.expect("search --cluster URL otter", 0, "a/f")
	s.expect("cluster hub --listen 0 --data STATE/hub", 2, "another hub is using it")
	s.expect("cluster hub --data STATE/other --listen "+strings.TrimPrefix(s.url, "nats://"), 2, "already in use")

	s.env = nil
	s.expect("search --cluster URL otter", 2, "refuses these credentials")
	s.expect("cluster join --cluster URL --shard b a", 2, "refuses these credentials")
	s.expect("search otter --cluster "+strings.Replace(s.url, "//", "//sesame@", 1), 0, "a/f")
	s.expect("search otter --cluster "+strings.Replace(s.url, "//", "//me:wrong@", 1), 2, "at "+s.url+" refuses")
}

func TestTLS(t *testing.T) {
	s := newSite(t, map[string]string{"a/f": "otter"})
	for _, name := range []string{"hub", "user", "stranger"} {
		writeCertificate(t, s.state+"/"+name)
	}
	as := func(name string) []string {
		own := s.state + "/" + name
		return []string{"NATS_CA=" + s.state + "/hub.pem", "NATS_CERT=" + own + ".pem", "NATS_KEY=" + own + ".key"}
	}
	s.hub("--tls-cert STATE/hub.pem --tls-key STATE/hub.key --tls-client-ca STATE/user.pem")
	s.env = as("user")
	s.join("a")
	s.expect("search --cluster URL otter", 0, "a/f")
	s.env = as("stranger")
	s.expect("search --cluster URL otter", 2, "cannot connect to the hub at tls://")
	s.env = as("user")[1:]
	s.expect("search --cluster URL otter", 2, "set NATS_CA")
}
