//go:build unix

package main

import (
	"flag"
	"fmt"
	"net"
	"os/exec"
	"strings"
	"testing"

	"github.com/sigsearch/sigsearch/internal/fixtures/indextest"
)

var natsServer = flag.String("nats-server", "", "the program of a stock NATS server, for the tests that need one")

// startStock runs so many stock servers as one cluster. It returns the function that starts each again.
func (s *site) startStock(count int) (servers []*process, restart func(int) *process) {
	if *natsServer == "" {
		s.t.Skip("it needs -nats-server")
	}
	var addresses []string // of clients, and then of routes
	var listeners []net.Listener
	for range 2 * count {
		listener, err := net.Listen("tcp", "127.0.0.1:0")
		indextest.Must(s.t, err)
		listeners, addresses = append(listeners, listener), append(addresses, listener.Addr().String())
	}
	for _, listener := range listeners {
		indextest.Must(s.t, listener.Close())
	}
	s.url = "nats://" + strings.Join(addresses[:count], ",nats://")
	s.env = []string{"NATS_USER=ada", "NATS_PASSWORD=sesame"}
	restart = func(i int) *process {
		_, port, _ := net.SplitHostPort(addresses[i])
		args := []string{
			"--jetstream", "--addr", "127.0.0.1", "--port", port, "--name", port, "--user", "ada", "--pass", "sesame",
			"--store_dir", fmt.Sprint(s.state, "/", i),
		}
		if count > 1 {
			args = append(args, "--cluster_name", "test", "--cluster", "nats://"+addresses[count+i],
				"--routes", "nats://"+strings.Join(addresses[count:], ",nats://"))
		}
		return s.start(exec.Command(*natsServer, args...))
	}
	for i := range count {
		servers = append(servers, restart(i))
	}
	return servers, restart
}

func TestStockServer(t *testing.T) {
	s := newSite(t, manyOtters())
	s.startStock(1)
	s.join("a")
	s.join("b")
	s.expectWhole(s.midQuery(""))
}

func TestStockClusterOutlivesEachOfItsThreeServers(t *testing.T) {
	s := newSite(t, manyOtters())
	servers, restart := s.startStock(3)
	s.join("a")
	member := s.join("b")
	for i := range servers {
		running := s.midQuery("")
		servers[i].kill()
		s.expectWhole(running)
		s.expect("search --cluster URL -l otter", 0, "a/f0", "b/f1")
		servers[i] = restart(i)
		s.soon("search -l otter --cluster "+strings.Split(s.url, ",")[i], "b/f1")
	}
	member.kill()
	s.expect("search --cluster URL otter", 2, "shard b")
	s.expect("cluster remove --cluster URL b", 0)
	s.soon("search --cluster URL -l otter", "a/f0")
}
