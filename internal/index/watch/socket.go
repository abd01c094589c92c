package watch

import (
	"errors"
	"net"
	"os"
	"path/filepath"
	"time"
)

const socketName = "watch.sock"

// open listens on the socket for the searches of other processes, until stop is called.
func (b *barrier) open(dir string) (stop func(), err error) {
	socket := filepath.Join(dir, socketName)
	_ = os.Remove(socket) // left by a watcher that died
	listener, err := listen(dir)
	if err == nil {
		go b.accept(listener)
	}
	own, _ := os.Lstat(socket)
	return func() {
		if listener == nil {
			return
		}
		// In a folder that was removed and made again, the socket may be another watcher's.
		if now, err := os.Lstat(socket); err == nil && os.SameFile(own, now) {
			_ = os.Remove(socket)
		}
		_ = listener.Close()
	}, err
}

func (b *barrier) accept(listener *net.UnixListener) {
	for {
		conn, err := listener.AcceptUnix()
		if errors.Is(err, net.ErrClosed) {
			return
		}
		if err != nil { // out of descriptors, say
			time.Sleep(askTimeout)
			continue
		}
		go func() {
			defer conn.Close()
			if r := b.ask(askTimeout); r.answer != nil && conn.SetWriteDeadline(time.Now().Add(askTimeout)) == nil {
				r.lease.send(conn, r.answer.encode())
			}
		}()
	}
}
