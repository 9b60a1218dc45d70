;; `hashBytes` of xxhash64.ts: writes the XXH64 of the input, with a seed that is given as two words.
(module
  (import "kernel" "memory" (memory 1))
  (global $prime1 i64 (i64.const 0x9e3779b185ebca87))
  (global $prime2 i64 (i64.const 0xc2b2ae3d27d4eb4f))
  (global $prime3 i64 (i64.const 0x165667b19e3779f9))
  (global $prime4 i64 (i64.const 0x85ebca77c2b2ae63))
  (global $prime5 i64 (i64.const 0x27d4eb2f165667c5))

  (func $round (param $sum i64) (param $lane i64) (result i64)
    (i64.mul (i64.rotl (i64.add (local.get $sum) (i64.mul (local.get $lane) (global.get $prime2))) (i64.const 31))
             (global.get $prime1)))

  (func $mixLong (param $hash i64) (param $lane i64) (param $bits i64) (result i64)
    (i64.add (i64.mul (i64.rotl (i64.xor (local.get $hash) (call $round (i64.const 0) (local.get $lane))) (local.get $bits))
                      (global.get $prime1))
             (global.get $prime4)))

  (func $fold (param $hash i64) (param $bits i64) (result i64)
    (i64.xor (local.get $hash) (i64.shr_u (local.get $hash) (local.get $bits))))

  (func (export "run")
    (param $in i32) (param $inEnd i32) (param $out i32) (param $outEnd i32) (param $low i32) (param $high i32) (result i32)
    (local $length i32) (local $hash i64) (local $a i64) (local $b i64) (local $c i64) (local $d i64)
    (local.set $length (i32.sub (local.get $inEnd) (local.get $in)))
    (local.set $c (i64.or (i64.extend_i32_u (local.get $low)) (i64.shl (i64.extend_i32_u (local.get $high)) (i64.const 32))))
    (local.set $hash (i64.add (local.get $c) (global.get $prime5)))

    ;; Stripes of 32 bytes go to four lanes.
    (if (i32.ge_u (local.get $length) (i32.const 32))
      (then
        (local.set $b (i64.add (local.get $c) (global.get $prime2)))
        (local.set $a (i64.add (local.get $b) (global.get $prime1)))
        (local.set $d (i64.sub (local.get $c) (global.get $prime1)))
        (loop $stripe
          (local.set $a (call $round (local.get $a) (i64.load (local.get $in))))
          (local.set $b (call $round (local.get $b) (i64.load offset=8 (local.get $in))))
          (local.set $c (call $round (local.get $c) (i64.load offset=16 (local.get $in))))
          (local.set $d (call $round (local.get $d) (i64.load offset=24 (local.get $in))))
          (local.set $in (i32.add (local.get $in) (i32.const 32)))
          (br_if $stripe (i32.ge_u (i32.sub (local.get $inEnd) (local.get $in)) (i32.const 32))))
        (i64.add (i64.add (i64.rotl (local.get $a) (i64.const 1)) (i64.rotl (local.get $b) (i64.const 7)))
                 (i64.add (i64.rotl (local.get $c) (i64.const 12)) (i64.rotl (local.get $d) (i64.const 18))))
        (call $mixLong (local.get $a) (i64.const 0))
        (call $mixLong (local.get $b) (i64.const 0))
        (call $mixLong (local.get $c) (i64.const 0))
        (local.set $hash (call $mixLong (local.get $d) (i64.const 0)))))
    (local.set $hash (i64.add (local.get $hash) (i64.extend_i32_u (local.get $length))))

    ;; The rest is taken eight bytes, four bytes and one byte at a time.
    (loop $long
      (if (i32.ge_u (i32.sub (local.get $inEnd) (local.get $in)) (i32.const 8))
        (then
          (local.set $hash (call $mixLong (local.get $hash) (i64.load (local.get $in)) (i64.const 27)))
          (local.set $in (i32.add (local.get $in) (i32.const 8)))
          (br $long))))
    (if (i32.and (local.get $length) (i32.const 4))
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
    (i64.store (local.get $out) (call $fold (local.get $hash) (i64.const 32)))
    (i32.const 1)))
