package store

import (
	"bytes"
	"encoding/binary"
	"errors"
	"os"
	"path/filepath"
	"runtime"
	"testing"

	"github.com/zeebo/xxh3"

	"github.com/sigsearch/sigsearch/internal/store/vfs"
)

func write(t *testing.T, large []byte) (path string, data []byte) {
	t.Helper()
	path = filepath.Join(t.TempDir(), "file")
	w, err := Create(vfs.OS{}, path+".new")
	if err != nil {
		t.Fatal(err)
	}
	w.Put("small", []byte("ab"), []byte("c"))
	w.Put("large", large)
	if err := w.Replace(path); err != nil {
		t.Fatal(err)
	}
	if data, err = os.ReadFile(path); err != nil {
		t.Fatal(err)
	}
	return path, data
}

func TestLayout(t *testing.T) {
	_, data := write(t, []byte("xyz"))
	body := append(append([]byte("abc"), make([]byte, 61)...), "xyz"...)
	sums := binary.LittleEndian.AppendUint32(nil, uint32(xxh3.Hash(body)))
	tail := []byte("\x05small\x00\x03\x05large\x40\x03" + "\x43\x00\x00\x00\x00\x00\x00\x00")
	tail = append(binary.LittleEndian.AppendUint64(tail, xxh3.Hash(sums)), 2, 0, 0, 0)
	tail = append(binary.LittleEndian.AppendUint64(tail, xxh3.Hash(tail)), "sigs"...)
	if want := bytes.Join([][]byte{body, sums, tail}, nil); !bytes.Equal(data, want) {
		t.Errorf("got  %q\nwant %q", data, want)
	}
}

func TestOnlyThePiecesInUseAreChecked(t *testing.T) {
	large := bytes.Repeat([]byte("0123456789"), bufferSize/4)
	_, data := write(t, large)
	data[bufferSize] ^= 1
	f, err := FromBytes("file", data)
	if err != nil {
		t.Fatal(err)
	}
	s, _ := f.Section("large")
	if got, err := s.Bytes(len(large)-9000, 9000); err != nil || !bytes.HasSuffix(large, got) {
		t.Errorf("an intact range gives %v", err)
	}
	for _, r := range [][2]int{{0, len(large)}, {bufferSize, 1}, {-1, 1}, {len(large), 1}, {1, -1}} {
		if _, err := s.Bytes(r[0], r[1]); !errors.Is(err, ErrCorrupt) {
			t.Errorf("range %v gives %v", r, err)
		}
	}
}

func TestEveryChangeAndTruncationIsNoticed(t *testing.T) {
	_, data := write(t, make([]byte, pieceSize+1))
	for at := range data {
		changed := bytes.Clone(data)
		changed[at] ^= 0x10
		for _, damaged := range [][]byte{changed, data[:at]} {
			f, err := FromBytes("file", damaged)
			if err == nil {
				err = f.Verify(t.Context())
			}
			if !errors.Is(err, ErrCorrupt) {
				t.Fatalf("damage at %d gives %v", at, err)
			}
		}
	}
}

func TestNewerVersionIsNotDamage(t *testing.T) {
	_, data := write(t, nil)
	sealAt := len(data) - unsummedSize
	data[sealAt-4]++
	binary.LittleEndian.PutUint64(data[sealAt:], xxh3.Hash(data[alignment+sumSize:sealAt]))
	if _, err := FromBytes("file", data); !errors.Is(err, ErrTooNew) || errors.Is(err, ErrCorrupt) {
		t.Errorf("got %v", err)
	}
}

func TestShrinkingWhileMappedIsAnError(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("Windows does not let a mapped file shrink")
	}
	path, _ := write(t, make([]byte, 1<<17))
	f, err := Open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer f.Close()
	if err := os.Truncate(path, 0); err != nil {
		t.Fatal(err)
	}
	if err := Guard(func() error { return f.Verify(t.Context()) }); !errors.Is(err, ErrCorrupt) {
		t.Errorf("got %v", err)
	}
}
