//! The geometric built-ins. A vector is an array or a `Vec`, and a scalar is a vector of one.

use crate::Real;

/// The sum of the products of the components.
#[inline]
pub fn dot<T: Real>(a: impl AsRef<[T]>, b: impl AsRef<[T]>) -> T {
    let (a, b) = (a.as_ref(), b.as_ref());
    (1..a.len()).fold(a[0] * b[0], |sum, lane| sum + a[lane] * b[lane])
}

/// The Euclidean length.
#[inline]
pub fn length<T: Real>(vector: impl AsRef<[T]>) -> T {
    match vector.as_ref() {
        // Squaring could overflow or vanish.
        &[only] => only.if_negative(-only, only),
        vector => dot(vector, vector).sqrt(),
    }
}

/// The length of the difference.
#[inline]
pub fn distance<T: Real, V: AsRef<[T]> + AsMut<[T]>>(a: V, b: V) -> T {
    length(each(a, |lane, a| a - b.as_ref()[lane]))
}

/// The cross product.
#[inline]
pub fn cross<T: Real>(a: [T; 3], b: [T; 3]) -> [T; 3] {
    [a[1] * b[2] - b[1] * a[2], a[2] * b[0] - b[2] * a[0], a[0] * b[1] - b[0] * a[1]]
}

/// The vector divided by its length, or the sign of a scalar.
#[inline]
pub fn normalize<T: Real, V: AsRef<[T]> + AsMut<[T]>>(vector: V) -> V {
    if let &[only] = vector.as_ref() {
        let positive = (-only).if_negative(only.literal(1.0), only.literal(0.0));
        return each(vector, |_, _| only.if_negative(only.literal(-1.0), positive));
    }
    let length = length(&vector);
    each(vector, |_, component| component / length)
}

/// `normal` if `reference` faces against `incident`, and otherwise its opposite.
#[inline]
pub fn face_forward<T: Real, V: AsRef<[T]> + AsMut<[T]>>(
    normal: V,
    incident: V,
    reference: V,
) -> V {
    let facing = dot(reference, incident);
    each(normal, |_, component| facing.if_negative(component, -component))
}

/// The direction of a ray after it bounces off a surface.
#[inline]
pub fn reflect<T: Real, V: AsRef<[T]> + AsMut<[T]>>(incident: V, normal: V) -> V {
    let along = dot(&normal, &incident);
    let twice = along + along;
    each(incident, |lane, component| component - twice * normal.as_ref()[lane])
}

/// The direction of a ray after it enters a surface, or zero if it is wholly reflected.
#[inline]
pub fn refract<T: Real, V: AsRef<[T]> + AsMut<[T]>>(incident: V, normal: V, eta: T) -> V {
    let (zero, one) = (eta.literal(0.0), eta.literal(1.0));
    let along = dot(&normal, &incident);
    let k = one - eta * eta * (one - along * along);
    let bend = eta * along + k.sqrt();
    each(incident, |lane, component| {
        k.if_negative(zero, eta * component - bend * normal.as_ref()[lane])
    })
}

#[inline]
fn each<T: Copy, V: AsMut<[T]>>(mut vector: V, change: impl Fn(usize, T) -> T) -> V {
    for (lane, component) in vector.as_mut().iter_mut().enumerate() {
        *component = change(lane, *component);
    }
    vector
}
