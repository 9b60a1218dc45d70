;; Decompresses one raw Snappy block, which is a series of literals and of copies of earlier output.
;; It may read and write up to 16 bytes past the end of its input and output.
(module
  (import "kernel" "memory" (memory 1))

  ;; The input starts after the block's length. Gives $outEnd if it was valid and filled the output exactly, or else 0.
  (func (export "decode") (param $in i32) (param $inEnd i32) (param $outStart i32) (param $outEnd i32) (result i32)
    (local $out i32) (local $tag i32) (local $length i32) (local $distance i32) (local $stop i32)
    (local.set $out (local.get $outStart))
    (block $invalid
      (loop $next
        (if (i32.ge_u (local.get $in) (local.get $inEnd))
          (then (return (select (local.get $out) (i32.const 0)
            (i32.and (i32.eq (local.get $in) (local.get $inEnd)) (i32.eq (local.get $out) (local.get $outEnd)))))))
        (local.set $tag (i32.load8_u (local.get $in)))
        (local.set $length (i32.add (i32.shr_u (local.get $tag) (i32.const 2)) (i32.const 1)))
        (local.set $in (i32.add (local.get $in) (i32.const 1)))

        ;; A literal. A length above 60 says that the real one takes the next 1 to 4 bytes.
        (if (i32.eqz (i32.and (local.get $tag) (i32.const 3)))
          (then
            (if (i32.le_u (local.get $length) (i32.const 16))
              (then
                (br_if $invalid (i32.gt_u (local.get $length) (i32.sub (local.get $outEnd) (local.get $out))))
                (v128.store (local.get $out) (v128.load (local.get $in))))
              (else
                (if (i32.gt_u (local.get $length) (i32.const 60))
                  (then
                    (local.set $stop (i32.add (local.get $in) (i32.sub (local.get $length) (i32.const 60))))
                    (br_if $invalid (i32.gt_u (local.get $stop) (local.get $inEnd)))
                    (local.set $length (i32.add (i32.const 1) (i32.and
                      (i32.load (local.get $in))
                      (i32.shr_u (i32.const -1) (i32.shl (i32.sub (i32.const 64) (local.get $length)) (i32.const 3))))))
                    (br_if $invalid (i32.eqz (local.get $length)))
                    (local.set $in (local.get $stop))))
                (br_if $invalid (i32.gt_u (local.get $length) (i32.sub (local.get $inEnd) (local.get $in))))
                (br_if $invalid (i32.gt_u (local.get $length) (i32.sub (local.get $outEnd) (local.get $out))))
                (memory.copy (local.get $out) (local.get $in) (local.get $length))))
            (local.set $in (i32.add (local.get $in) (local.get $length)))
            (local.set $out (i32.add (local.get $out) (local.get $length)))
            (br $next)))

        ;; A copy, whose distance takes 4 bytes, 2 bytes, or 1 byte and 3 bits of the tag.
        (if (i32.eq (i32.and (local.get $tag) (i32.const 3)) (i32.const 3))
          (then
            (local.set $distance (i32.load (local.get $in)))
            (local.set $in (i32.add (local.get $in) (i32.const 4))))
          (else
            (local.set $distance (select
              (i32.or (i32.load8_u (local.get $in)) (i32.shl (i32.and (local.get $tag) (i32.const 0xe0)) (i32.const 3)))
              (i32.load16_u (local.get $in))
              (i32.and (local.get $tag) (i32.const 1))))
            (local.set $length (select
              (i32.add (i32.and (i32.shr_u (local.get $tag) (i32.const 2)) (i32.const 7)) (i32.const 4))
              (local.get $length)
              (i32.and (local.get $tag) (i32.const 1))))
            (local.set $in (i32.add (local.get $in) (i32.and (local.get $tag) (i32.const 3))))))
        (local.set $stop (i32.add (local.get $out) (local.get $length)))
        (br_if $invalid (i32.gt_u (local.get $stop) (local.get $outEnd)))
        (br_if $invalid (i32.ge_u (i32.sub (local.get $distance) (i32.const 1))
                                  (i32.sub (local.get $out) (local.get $outStart))))

        ;; Each step writes 16 bytes, of which the first `distance` are right. After a shorter one the output repeats
        ;; at twice the distance too.
        (loop $copy
          (v128.store (local.get $out) (v128.load (i32.sub (local.get $out) (local.get $distance))))
          (local.set $length (select (local.get $distance) (i32.const 16) (i32.lt_u (local.get $distance) (i32.const 16))))
          (local.set $distance (i32.shl (local.get $distance) (i32.lt_u (local.get $distance) (i32.const 16))))
          (local.set $out (i32.add (local.get $out) (local.get $length)))
          (br_if $copy (i32.lt_u (local.get $out) (local.get $stop))))
        (local.set $out (local.get $stop))
        (br $next)))
    (i32.const 0)))
