# What .ci/arm64 and .ci/windows share. A platform is amd64 (this machine), arm64 or windows.
# shellcheck shell=bash

scratch=$(mktemp -d)
trap clean_up EXIT
export CGO_ENABLED=0 XDG_STATE_HOME=$scratch/state WINEPREFIX=$scratch/wine WINEDEBUG=-all
unset SIGSEARCH_INDEX

clean_up() {
	if [[ -d $WINEPREFIX ]]; then
		wineserver --kill || true # only that of $WINEPREFIX, which may have ended already
		wineserver --wait
	fi
	rm -rf "$scratch"
}

fail() {
	echo "FAIL: $*" >&2
	exit 1
}

# go_for PLATFORM ARG... runs the go command for a platform.
go_for() {
	case $1 in
	windows) GOOS=windows GOARCH=amd64 go "${@:2}" ;;
	*) GOOS=linux GOARCH=$1 go "${@:2}" ;;
	esac
}

# build PLATFORM PACKAGE... builds programs for `on`.
build() {
	echo "== build for $1"
	go_for "$1" build -o "$scratch/$1/" "${@:2}"
}

# on PLATFORM ARG... runs a platform's sigsearch.
on() {
	case $1 in
	amd64) "$scratch/amd64/sigsearch" "${@:2}" ;;
	arm64) qemu-aarch64 "$scratch/arm64/sigsearch" "${@:2}" ;;
	windows) wine "$scratch/windows/sigsearch.exe" "${@:2}" ;;
	esac </dev/null
}

# copy_texts DIR fills a new folder with prose, code, and text in several scripts.
copy_texts() {
	mkdir -p "$1/Zürich 北京"
	git ls-files -z docs analyze internal/retrieve/rank | xargs -0 cp --parents -t "$1"
	printf 'Die Straße\r\nзапись of a naïve signature file 北京\r\n' >"$1/Zürich 北京/café.txt"
}

# answers PLATFORM FLAG... prints what some searches find in the current folder, with every digit of the scores.
# It leaves out what may differ: times, and the separator in paths.
answers() {
	local platform=$1 flags=("${@:2}")
	ask() {
		echo "$*"
		on "$platform" "$@" "${flags[@]}" 2>"$scratch/notes" ||
			fail "on $platform: sigsearch $* ${flags[*]}: $(cat "$scratch/notes")"
	}
	{
		ask search --json --any --limit 100 'how are words split, ranked and scored in an index of Strasse'
		ask search --json --engine sliced '"signature file" OR tokeniz* OR запись'
		ask search --json --engine tree --prefix 'stem wor'
		ask grep --sort path -n -i 'signature files?|stripeSize|\b[0-9a-f]{16}\b'
		flags=() # similar always checks for changes
		ask similar --json --metric topic docs/architecture.md
	} | sed -E -e 's/"elapsed[a-z_]*":\{[^}]*\}//g' -e '/"type":"summary"/d' -e 's/"bytes_printed":[0-9]+//' \
		-e 's,\\+,/,g'
}

# exchange_indexes BUILDER READER... builds an index on one platform, and checks that each reader gets from it what
# amd64 gets from its own index. Without --cached, a reader on another system sees other stamps and reads the files.
exchange_indexes() {
	local builder=$1 reader flag
	if [[ ! -e $scratch/expected ]]; then
		copy_texts "$scratch/texts"
		(cd "$scratch/texts" && on amd64 index && answers amd64 >"$scratch/expected")
	fi
	(
		cd "$scratch/texts"
		rm -r .sigsearch
		on "$builder" index
		for reader in "${@:2}"; do
			echo "== an index built on $builder, read on $reader"
			for flag in --cached ''; do
				answers "$reader" $flag >"$scratch/got"
				diff "$scratch/expected" "$scratch/got" >&2 || fail "other answers ${flag:-without --cached}"
			done
		done
	)
}
