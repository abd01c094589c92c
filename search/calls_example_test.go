package search_test

import (
	"context"
	"fmt"
	"io"
	"os"
	"path"

	"github.com/sigsearch/sigsearch/search"
)

func ExampleRanking() {
	index, done := openExample(map[string]string{
		"backups.md": "# Backups\n\nCopy the disk each night, and keep a month of copies.\n",
		"chat.txt":   "Backups? Ask Ada about backups.\n",
	})
	defer done()

	for _, rank := range []search.Ranking{search.RankAbout, search.RankBM25} {
		results, err := index.Search(context.Background(), "backups", search.Options{Rank: rank})
		check(err)
		fmt.Println(rank, "puts first", results.Files[0].Name)
	}
	// Output:
	// about puts first backups.md
	// bm25 puts first chat.txt
}

// Search as you type: the last word is unfinished, and a file's name may match too.
func ExampleIndex_Search_prefix() {
	index, done := openExample(map[string]string{
		"invoices.csv": "2031,120.00\n",
		"letter.txt":   "Please find the invoice enclosed.\n",
		"recipe.txt":   "Beat two eggs.\n",
	})
	defer done()

	opts := search.Options{Prefix: true, Names: true, SortByPath: true}
	results, err := index.Search(context.Background(), "invo", opts)
	check(err)
	for _, file := range results.Files {
		fmt.Println(file.Name, file.Matching)
	}
	// Output:
	// invoices.csv 0
	// letter.txt 1
}

func ExampleFileTypes() {
	for _, fileType := range search.FileTypes() {
		if fileType.Name == "go" {
			fmt.Println(fileType.Globs)
		}
	}
	// Output: [*.go]
}

func ExampleFolders() {
	notes, closeNotes := openExample(map[string]string{"monday.txt": "Order toner and paper, then call the bank.\n"})
	defer closeNotes()
	office, closeOffice := openExample(map[string]string{"stock.txt": "Toner: none.\n"})
	defer closeOffice()

	results, err := search.Folders{notes, office}.Search(context.Background(), "toner", search.Options{})
	check(err)
	for _, file := range results.Files {
		fmt.Printf("%s: %s\n", path.Base(file.Name), file.Lines[0].Text)
	}
	// Output:
	// stock.txt: Toner: none.
	// monday.txt: Order toner and paper, then call the bank.
}

// Each message of a mailbox is a result of its own.
func ExampleIndex_PartText() {
	index, done := openExample(map[string]string{"inbox": `From ada@example.org Mon Jan  6 09:00:00 2031
From: ada@example.org
Date: Mon, 6 Jan 2031 09:00:00 +0000
Subject: Lunch

Soup at noon?

From emmy@example.org Tue Jan  7 09:00:00 2031
From: emmy@example.org
Date: Tue, 7 Jan 2031 09:00:00 +0000
Subject: Keys

They are under the mat.
`})
	defer done()

	ctx := context.Background()
	results, err := index.Search(ctx, "mat", search.Options{})
	check(err)
	found := results.Files[0]
	fmt.Printf("%s [%s]\n", found.Name, found.Part)

	text, err := index.PartText(ctx, found.Name, found.Part)
	check(err)
	defer text.Close()
	_, err = io.Copy(os.Stdout, text)
	check(err)
	// Output:
	// inbox [2031-01-07 09:00 emmy@example.org: Keys]
	// Subject: Keys
	// From: emmy@example.org
	// Date: Tue, 7 Jan 2031 09:00:00 +0000
	//
	// They are under the mat.
}

func ExampleIndex_DuplicateGroups() {
	const letter = "Thank you for your order, which we have sent today.\n"
	index, done := openExample(map[string]string{"a.txt": letter, "b.txt": letter, "c.txt": letter, "d.txt": "Hello\n"})
	defer done()

	groups, err := index.DuplicateGroups(context.Background(), search.DuplicatesOptions{})
	check(err)
	for _, group := range groups {
		fmt.Println(group.Names)
	}
	// Output: [a.txt b.txt c.txt]
}

// A watcher runs until its context ends. Any process can see it in the index's Status.
func ExampleWatch() {
	dir := exampleFolder()
	defer os.RemoveAll(dir)

	ctx, stop := context.WithCancel(context.Background())
	defer stop()
	check(search.Watch(ctx, dir, search.WatchOptions{Updated: func(report search.UpdateReport) {
		defer stop()
		index, err := search.Open(dir, search.OpenOptions{})
		check(err)
		defer index.Close()
		status, err := index.Status(ctx)
		check(err)
		fmt.Println(report.Files, "files; watched by this process:", status.Watcher.PID == os.Getpid())
	}}))
	// Output: 2 files; watched by this process: true
}
