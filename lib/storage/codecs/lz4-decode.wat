;; Decompresses one raw LZ4 block: pairs of literals and a copy of earlier output, and last of all literals alone.
;; It may read and write up to 16 bytes past the end of its input and output.
(module
  (import "kernel" "memory" (memory 1))

  ;; Gives the end of the output, or 0 if the input is not valid or its output would pass $outEnd.
  (func (export "decode") (param $in i32) (param $inEnd i32) (param $outStart i32) (param $outEnd i32) (result i32)
    (local $out i32) (local $token i32) (local $length i32) (local $byte i32) (local $distance i32) (local $stop i32)
    (local.set $out (local.get $outStart))
    (block $invalid
      (loop $next
        (local.set $token (i32.load8_u (local.get $in)))
        (local.set $in (i32.add (local.get $in) (i32.const 1)))
        (local.set $length (i32.shr_u (local.get $token) (i32.const 4)))
        (if (i32.lt_u (local.get $length) (i32.const 15))
          (then (v128.store (local.get $out) (v128.load (local.get $in))))
          (else
            (loop $more
              (br_if $invalid (i32.ge_u (local.get $in) (local.get $inEnd)))
              (local.set $length (i32.add (local.get $length) (local.tee $byte (i32.load8_u (local.get $in)))))
              (br_if $invalid (i32.gt_u (local.get $length) (i32.sub (local.get $outEnd) (local.get $out))))
              (local.set $in (i32.add (local.get $in) (i32.const 1)))
              (br_if $more (i32.eq (local.get $byte) (i32.const 255))))
            (br_if $invalid (i32.gt_u (local.get $length) (i32.sub (local.get $inEnd) (local.get $in))))
            (memory.copy (local.get $out) (local.get $in) (local.get $length))))
        (local.set $in (i32.add (local.get $in) (local.get $length)))
        (local.set $out (i32.add (local.get $out) (local.get $length)))
        (br_if $invalid (i32.gt_u (local.get $out) (local.get $outEnd)))
        (if (i32.ge_u (local.get $in) (local.get $inEnd))
          (then (return (select (local.get $out) (i32.const 0) (i32.eq (local.get $in) (local.get $inEnd))))))

        (local.set $distance (i32.load16_u (local.get $in)))
        (local.set $in (i32.add (local.get $in) (i32.const 2)))
        (local.set $length (i32.add (i32.and (local.get $token) (i32.const 15)) (i32.const 4)))
        (if (i32.eq (local.get $length) (i32.const 19))
          (then
            (loop $more
              (br_if $invalid (i32.ge_u (local.get $in) (local.get $inEnd)))
              (local.set $length (i32.add (local.get $length) (local.tee $byte (i32.load8_u (local.get $in)))))
              (br_if $invalid (i32.lt_s (local.get $length) (i32.const 0)))
              (local.set $in (i32.add (local.get $in) (i32.const 1)))
              (br_if $more (i32.eq (local.get $byte) (i32.const 255))))))
        (br_if $invalid (i32.gt_u (local.get $length) (i32.sub (local.get $outEnd) (local.get $out))))
        (br_if $invalid (i32.ge_u (i32.sub (local.get $distance) (i32.const 1))
                                  (i32.sub (local.get $out) (local.get $outStart))))

        ;; As in snappy-decode.wat.
        (local.set $stop (i32.add (local.get $out) (local.get $length)))
        (loop $copy
          (v128.store (local.get $out) (v128.load (i32.sub (local.get $out) (local.get $distance))))
          (local.set $length (select (local.get $distance) (i32.const 16) (i32.lt_u (local.get $distance) (i32.const 16))))
          (local.set $distance (i32.shl (local.get $distance) (i32.lt_u (local.get $distance) (i32.const 16))))
          (br_if $copy (i32.lt_u (local.tee $out (i32.add (local.get $out) (local.get $length))) (local.get $stop))))
        (local.set $out (local.get $stop))
        (br $next)))
    (i32.const 0)))
