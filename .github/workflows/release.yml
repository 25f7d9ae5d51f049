name: Release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        # A Linux app runs on systems no older than the one that built it.
        os: [ubuntu-22.04, windows-latest, macos-14]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"

      - name: Check that the tag is the version
        if: github.ref_type == 'tag'
        shell: bash
        run: test "$GITHUB_REF_NAME" = "v$(python -c 'import greenlogistics_app as app; print(app.__version__)')"

      - name: Install NSIS
        if: runner.os == 'Windows'
        run: choco install nsis --yes --no-progress

      - run: python packaging/bootstrap.py build

      - name: Install, self-test and remove (Linux)
        if: runner.os == 'Linux'
        run: bash .ci/check-deb.sh

      - name: Install, self-test and remove (Windows)
        if: runner.os == 'Windows'
        shell: pwsh
        run: |
          $app = "$env:LOCALAPPDATA\Programs\GreenLogistics"
          function Run($program, $arguments) {
            $process = Start-Process $program -ArgumentList $arguments -WorkingDirectory $env:RUNNER_TEMP -Wait -PassThru
            if ($process.ExitCode -ne 0) { throw "$program $arguments ended with $($process.ExitCode)" }
          }
          Run (Get-Item dist\*-setup.exe).FullName "/S"
          & "$app\greenlogistics.exe" solve example:uk-grocery
          if ($LASTEXITCODE -ne 0) { throw "solve failed" }
          Run "$app\greenlogistics-window.exe" "self-test"
          if (-not (Test-Path "HKCU:\Software\Classes\.glproj")) { throw "Projects are not associated with the app" }
          Run "$app\uninstall.exe" "/S"
          if (Test-Path "$app\greenlogistics.exe") { throw "The uninstaller left the app behind" }

      - name: Mount and self-test (macOS)
        if: runner.os == 'macOS'
        run: |
          hdiutil attach dist/*.dmg -readonly -nobrowse -mountpoint "$RUNNER_TEMP/volume"
          cd "$RUNNER_TEMP"
          codesign --verify --deep volume/GreenLogistics.app
          volume/GreenLogistics.app/Contents/MacOS/greenlogistics solve example:uk-grocery
          volume/GreenLogistics.app/Contents/MacOS/greenlogistics self-test
          hdiutil detach volume -force

      - uses: actions/upload-artifact@v4
        with:
          name: ${{ runner.os }}
          if-no-files-found: error
          path: |
            dist/*.deb
            dist/*.tar.gz
            dist/*-setup.exe
            dist/*.dmg

  draft:
    if: github.ref_type == 'tag'
    needs: build
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          merge-multiple: true
      - name: Attach the installers to a draft release
        env:
          GH_TOKEN: ${{ github.token }}
        run: |
          sha256sum * > SHA256SUMS
          gh release create "$GITHUB_REF_NAME" * --repo "$GITHUB_REPOSITORY" --draft --generate-notes
