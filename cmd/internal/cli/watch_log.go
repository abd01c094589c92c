package cli

import (
	"os"
	"sync"
	"time"
)

// logLimit is the size at which the log of a detached watcher starts again.
const logLimit = 256 << 10

// A boundedLog puts the date before each message. When its file is full, it moves the content to PATH.1.
// The file itself stays, as it is also the standard error of the process, where a crash is reported.
type boundedLog struct {
	file  *os.File // open for appending
	path  string
	limit int64
	mutex sync.Mutex
}

func (l *boundedLog) Write(message []byte) (int, error) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	line := time.Now().Format(time.DateTime+" ") + string(message)
	if info, err := l.file.Stat(); err == nil && info.Size()+int64(len(line)) > l.limit {
		if content, err := os.ReadFile(l.path); err == nil {
			_ = os.WriteFile(l.path+".1", content, 0o600) // the limit matters more than old messages
		}
		if err := os.Truncate(l.path, 0); err != nil {
			return 0, err
		}
	}
	if _, err := l.file.WriteString(line); err != nil {
		return 0, err
	}
	return len(message), nil
}
