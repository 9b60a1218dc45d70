;; `hashBytes` of xxhash64.ts: writes the XXH64 of the input, with a seed that is given as two words.
;; Its three steps are exported too, for input that comes in pieces.
(module
  (import "kernel" "memory" (memory 1))
  (global $prime1 i64 (i64.const 0x9e3779b185ebca87))
  (global $prime2 i64 (i64.const 0xc2b2ae3d27d4eb4f))
  (global $prime3 i64 (i64.const 0x165667b19e3779f9))
  (global $prime4 i64 (i64.const 0x85ebca77c2b2ae63))
  (global $prime5 i64 (i64.const 0x27d4eb2f165667c5))
  ;; The four lanes.
  (global $a (mut i64) (i64.const 0))
  (global $b (mut i64) (i64.const 0))
  (global $c (mut i64) (i64.const 0))
  (global $d (mut i64) (i64.const 0))

  (func $round (param $sum i64) (param $lane i64) (result i64)
    (i64.mul (i64.rotl (i64.add (local.get $sum) (i64.mul (local.get $lane) (global.get $prime2))) (i64.const 31))
             (global.get $prime1)))

  (func $mixLong (param $hash i64) (param $lane i64) (param $bits i64) (result i64)
    (i64.add (i64.mul (i64.rotl (i64.xor (local.get $hash) (call $round (i64.const 0) (local.get $lane))) (local.get $bits))
                      (global.get $prime1))
             (global.get $prime4)))

  (func $fold (param $hash i64) (param $bits i64) (result i64)
    (i64.xor (local.get $hash) (i64.shr_u (local.get $hash) (local.get $bits))))

  (func $start (export "startHash") (param $seed i64)
    (global.set $b (i64.add (local.get $seed) (global.get $prime2)))
    (global.set $a (i64.add (global.get $b) (global.get $prime1)))
    (global.set $c (local.get $seed))
    (global.set $d (i64.sub (local.get $seed) (global.get $prime1))))

  ;; Takes in whole stripes of 32 bytes, and gives the address of what is left.
  (func $stripes (export "hashStripes") (param $in i32) (param $inEnd i32) (result i32)
    (loop $stripe
      (if (i32.ge_u (i32.sub (local.get $inEnd) (local.get $in)) (i32.const 32))
        (then
          (global.set $a (call $round (global.get $a) (i64.load (local.get $in))))
          (global.set $b (call $round (global.get $b) (i64.load offset=8 (local.get $in))))
          (global.set $c (call $round (global.get $c) (i64.load offset=16 (local.get $in))))
          (global.set $d (call $round (global.get $d) (i64.load offset=24 (local.get $in))))
          (local.set $in (i32.add (local.get $in) (i32.const 32)))
          (br $stripe))))
    (local.get $in))

  (func (export "run")
    (param $in i32) (param $inEnd i32) (param $out i32) (param $outEnd i32) (param $low i32) (param $high i32) (result i32)
    (call $start (i64.or (i64.extend_i32_u (local.get $low)) (i64.shl (i64.extend_i32_u (local.get $high)) (i64.const 32))))
    (i64.store (local.get $out) (call $finish (call $stripes (local.get $in) (local.get $inEnd)) (local.get $inEnd)
                                              (i64.extend_i32_u (i32.sub (local.get $inEnd) (local.get $in)))))
    (i32.const 1))

  ;; Takes in what is left of an input of $length bytes, and gives its hash.
  (func $finish (export "finishHash") (param $in i32) (param $inEnd i32) (param $length i64) (result i64)
    (local $hash i64) (local $a i64)
    (local.set $hash (i64.add (global.get $c) (global.get $prime5)))
    (if (i64.ge_u (local.get $length) (i64.const 32))
      (then
        (i64.add (i64.add (i64.rotl (global.get $a) (i64.const 1)) (i64.rotl (global.get $b) (i64.const 7)))
                 (i64.add (i64.rotl (global.get $c) (i64.const 12)) (i64.rotl (global.get $d) (i64.const 18))))
        (call $mixLong (global.get $a) (i64.const 0))
        (call $mixLong (global.get $b) (i64.const 0))
        (call $mixLong (global.get $c) (i64.const 0))
        (local.set $hash (call $mixLong (global.get $d) (i64.const 0)))))
    (local.set $hash (i64.add (local.get $hash) (local.get $length)))

    ;; The rest is taken eight bytes, four bytes and one byte at a time.
    (loop $long
      (if (i32.ge_u (i32.sub (local.get $inEnd) (local.get $in)) (i32.const 8))
        (then
          (local.set $hash (call $mixLong (local.get $hash) (i64.load (local.get $in)) (i64.const 27)))
          (local.set $in (i32.add (local.get $in) (i32.const 8)))
          (br $long))))
    (if (i32.and (i32.wrap_i64 (local.get $length)) (i32.const 4))
      (then
        (local.set $a (i64.xor (local.get $hash) (i64.mul (i64.load32_u (local.get $in)) (global.get $prime1))))
        (local.set $hash (i64.add (i64.mul (i64.rotl (local.get $a) (i64.const 23)) (global.get $prime2)) (global.get $prime3)))
        (local.set $in (i32.add (local.get $in) (i32.const 4)))))
    (loop $byte
      (if (i32.lt_u (local.get $in) (local.get $inEnd))
        (then
          (local.set $a (i64.xor (local.get $hash) (i64.mul (i64.load8_u (local.get $in)) (global.get $prime5))))
          (local.set $hash (i64.mul (i64.rotl (local.get $a) (i64.const 11)) (global.get $prime1)))
          (local.set $in (i32.add (local.get $in) (i32.const 1)))
          (br $byte))))

    (local.set $hash (i64.mul (call $fold (local.get $hash) (i64.const 33)) (global.get $prime2)))
    (local.set $hash (i64.mul (call $fold (local.get $hash) (i64.const 29)) (global.get $prime3)))
    (call $fold (local.get $hash) (i64.const 32))))
