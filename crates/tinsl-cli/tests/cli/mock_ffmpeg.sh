#!/bin/sh
# Stands in for ffmpeg and ffprobe. A test supplies bin/decode and bin/encode.

frame() {
    printf 'P7\nWIDTH 1\nHEIGHT 1\nDEPTH 4\nMAXVAL 255\nENDHDR\nRGBA'
}

for last in "$@"; do :; done
output=${last#file:}

case "${0##*/} $last" in
    ffprobe*) echo '{"streams": [{"index": 0, "codec_type": "video", "r_frame_rate": "10/1"}]}' ;;
    *-encoders) echo ' V..... mpeg4 MPEG-4 part 2' ;;
    *pipe:1) . ./bin/decode ;;
    *) . ./bin/encode ;;
esac
