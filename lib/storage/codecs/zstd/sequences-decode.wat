;; Decodes and runs the sequences of a Zstandard block (RFC 8878, 3.1.1.3.2 and 3.1.1.4). Each is some literals and a copy
;; of earlier output. It may read and write up to 16 bytes past the end of the literals and of the output.
(module
  (import "kernel" "memory" (memory 1))
  (import "kernel" "topBit" (func $topBit (param i32 i32) (result i32)))
  (import "kernel" "bitsAt" (func $bitsAt (param i32 i32) (result i32)))

  ;; The three latest distances, which last from block to block.
  (global $first (mut i32) (i32.const 0))
  (global $second (mut i32) (i32.const 0))
  (global $third (mut i32) (i32.const 0))

  (func (export "resetDistances")
    (global.set $first (i32.const 1))
    (global.set $second (i32.const 4))
    (global.set $third (i32.const 8)))

  ;; Each state comes as its table's address, with the table's log. Copies may reach back to $history.
  ;; Gives the end of the output, or 0 if the input is not valid or its output would pass $outEnd.
  (func (export "runSequences")
    (param $in i32) (param $inEnd i32) (param $count i32)
    (param $literalState i32) (param $literalLog i32) (param $offsetState i32) (param $offsetLog i32)
    (param $matchState i32) (param $matchLog i32)
    (param $literal i32) (param $literalsEnd i32) (param $history i32) (param $out i32) (param $outEnd i32) (result i32)
    (local $bit i32) (local $bits i64) (local $width i32) (local $stateBits i32) (local $distance i32) (local $latest i32)
    (local $literals i32) (local $length i32) (local $stop i32)
    (local.set $bit (i32.sub (call $topBit (local.get $in) (local.get $inEnd)) (local.get $literalLog)))
    (local.set $literalState (i32.add (local.get $literalState) (i32.shl (call $bitsAt (local.get $bit) (local.get $literalLog)) (i32.const 3))))
    (local.set $bit (i32.sub (local.get $bit) (local.get $offsetLog)))
    (local.set $offsetState (i32.add (local.get $offsetState) (i32.shl (call $bitsAt (local.get $bit) (local.get $offsetLog)) (i32.const 3))))
    (local.set $bit (i32.sub (local.get $bit) (local.get $matchLog)))
    (local.set $matchState (i32.add (local.get $matchState) (i32.shl (call $bitsAt (local.get $bit) (local.get $matchLog)) (i32.const 3))))
    (local.set $in (i32.shl (local.get $in) (i32.const 3)))
    (local.set $latest (global.get $first))
    (block $invalid
      (loop $next
        (br_if $invalid (i32.lt_u (local.get $bit) (local.get $in)))
        ;; One load has the extra bits of the match's length, and above them the offset's.
        (local.set $width (i32.load8_u offset=3 (local.get $matchState)))
        (local.set $stop (i32.load8_u offset=3 (local.get $offsetState)))
        (local.set $bit (i32.sub (local.get $bit) (i32.add (local.get $width) (local.get $stop))))
        (local.set $bits (i64.shr_u (i64.load (i32.shr_u (local.get $bit) (i32.const 3))) (i64.extend_i32_u (i32.and (local.get $bit) (i32.const 7)))))
        (local.set $length (i32.add (i32.load offset=4 (local.get $matchState))
          (i32.and (i32.wrap_i64 (local.get $bits)) (i32.xor (i32.shl (i32.const -1) (local.get $width)) (i32.const -1)))))
        (local.set $distance (i32.load offset=4 (local.get $offsetState)))
        (local.set $distance (i32.add (local.get $distance)
          (i32.and (i32.wrap_i64 (i64.shr_u (local.get $bits) (i64.extend_i32_u (local.get $width)))) (i32.sub (local.get $distance) (i32.const 1)))))

        ;; Another has the three next states, and above them the extra bits of the literals' length.
        (local.set $width (i32.load8_u offset=2 (local.get $offsetState)))
        (local.set $stop (i32.load8_u offset=2 (local.get $matchState)))
        (local.set $stateBits (i32.add (i32.add (local.get $width) (local.get $stop)) (i32.load8_u offset=2 (local.get $literalState))))
        (local.set $literals (i32.load8_u offset=3 (local.get $literalState)))
        (local.set $bit (i32.sub (local.get $bit) (i32.add (local.get $stateBits) (local.get $literals))))
        (local.set $bits (i64.shr_u (i64.load (i32.shr_u (local.get $bit) (i32.const 3))) (i64.extend_i32_u (i32.and (local.get $bit) (i32.const 7)))))
        (local.set $literals (i32.add (i32.load offset=4 (local.get $literalState))
          (i32.and (i32.wrap_i64 (i64.shr_u (local.get $bits) (i64.extend_i32_u (local.get $stateBits))))
                   (i32.xor (i32.shl (i32.const -1) (local.get $literals)) (i32.const -1)))))
        (local.set $offsetState (i32.add (i32.load16_u (local.get $offsetState)) (i32.shl
          (i32.and (i32.wrap_i64 (local.get $bits)) (i32.xor (i32.shl (i32.const -1) (local.get $width)) (i32.const -1))) (i32.const 3))))
        (local.set $width (i32.add (local.get $width) (local.get $stop)))
        (local.set $literalState (i32.add (i32.load16_u (local.get $literalState)) (i32.shl
          (i32.shr_u (i32.and (i32.wrap_i64 (local.get $bits)) (i32.xor (i32.shl (i32.const -1) (local.get $stateBits)) (i32.const -1)))
                     (local.get $width))
          (i32.const 3))))
        (local.set $matchState (i32.add (i32.load16_u (local.get $matchState)) (i32.shl
          (i32.and (i32.shr_u (i32.wrap_i64 (local.get $bits)) (i32.sub (local.get $width) (local.get $stop)))
                   (i32.xor (i32.shl (i32.const -1) (local.get $stop)) (i32.const -1)))
          (i32.const 3))))

        ;; Offsets 1 to 3 name one of the latest distances. After no literals they name the next one, or the first less 1.
        (block $chosen
          (if (i32.gt_u (local.get $distance) (i32.const 3))
            (then
              (local.set $distance (i32.sub (local.get $distance) (i32.const 3)))
              (global.set $third (global.get $second)))
            (else
              (local.set $width (i32.add (local.get $distance) (i32.eqz (local.get $literals))))
              (br_if $chosen (i32.eq (local.get $width) (i32.const 1)))
              (if (i32.eq (local.get $width) (i32.const 2))
                (then (local.set $distance (global.get $second)))
                (else
                  (local.set $distance
                    (select (global.get $third) (i32.sub (local.get $latest) (i32.const 1)) (i32.eq (local.get $width) (i32.const 3))))
                  (global.set $third (global.get $second))))))
          (global.set $second (local.get $latest))
          (local.set $latest (local.get $distance)))
        (local.set $distance (local.get $latest))

        (br_if $invalid (i32.gt_u (local.get $literals) (i32.sub (local.get $literalsEnd) (local.get $literal))))
        (br_if $invalid (i32.gt_u (i32.add (local.get $literals) (local.get $length)) (i32.sub (local.get $outEnd) (local.get $out))))
        (v128.store (local.get $out) (v128.load (local.get $literal)))
        (if (i32.gt_u (local.get $literals) (i32.const 16))
          (then
            (local.set $width (i32.const 16))
            (loop $more
              (v128.store (i32.add (local.get $out) (local.get $width)) (v128.load (i32.add (local.get $literal) (local.get $width))))
              (br_if $more (i32.lt_u (local.tee $width (i32.add (local.get $width) (i32.const 16))) (local.get $literals))))))
        (local.set $literal (i32.add (local.get $literal) (local.get $literals)))
        (local.set $out (i32.add (local.get $out) (local.get $literals)))

        ;; As in snappy-decode.wat.
        (br_if $invalid (i32.ge_u (i32.sub (local.get $distance) (i32.const 1)) (i32.sub (local.get $out) (local.get $history))))
        (local.set $stop (i32.add (local.get $out) (local.get $length)))
        (loop $copy
          (v128.store (local.get $out) (v128.load (i32.sub (local.get $out) (local.get $distance))))
          (local.set $length (select (local.get $distance) (i32.const 16) (i32.lt_u (local.get $distance) (i32.const 16))))
          (local.set $distance (i32.shl (local.get $distance) (i32.lt_u (local.get $distance) (i32.const 16))))
          (br_if $copy (i32.lt_u (local.tee $out (i32.add (local.get $out) (local.get $length))) (local.get $stop))))
        (local.set $out (local.get $stop))
        (br_if $next (local.tee $count (i32.sub (local.get $count) (i32.const 1)))))

      ;; The last sequence has no next states.
      (br_if $invalid (i32.ne (i32.add (local.get $bit) (local.get $stateBits)) (local.get $in)))
      (local.set $literals (i32.sub (local.get $literalsEnd) (local.get $literal)))
      (br_if $invalid (i32.gt_u (local.get $literals) (i32.sub (local.get $outEnd) (local.get $out))))
      (memory.copy (local.get $out) (local.get $literal) (local.get $literals))
      (global.set $first (local.get $latest))
      (return (i32.add (local.get $out) (local.get $literals))))
    (i32.const 0)))
