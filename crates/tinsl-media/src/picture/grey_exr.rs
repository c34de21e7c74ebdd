//! EXR files with one channel, as renderers write depth. The `image` crate reads only RGB ones.

use std::io::Cursor;

use exr::meta::MetaData;
use exr::prelude::{ReadChannels, ReadLayers, read};

use super::decode::checked_size;
use super::{Image, Pixels};

/// Whether the headers are sound, and no layer has red, green and blue.
pub(super) fn lacks_rgb(bytes: &[u8]) -> bool {
    MetaData::read_from_buffered(bytes, false).is_ok_and(|meta| {
        !meta.headers.iter().any(|header| {
            let has = |name: &&str| header.channels.list.iter().any(|c| c.name.eq(name));
            ["R", "G", "B"].iter().all(has)
        })
    })
}

/// The first layer's one channel besides alpha, as grey. An error is the cause, in words.
pub(super) fn decode(bytes: &[u8]) -> Result<Image, String> {
    let damaged = |error| format!("the EXR file is damaged or cut short ({error})");
    for header in MetaData::read_from_buffered(bytes, false).map_err(damaged)?.headers {
        let side = |length: usize| u32::try_from(length).unwrap_or(u32::MAX);
        checked_size([side(header.layer_size.0), side(header.layer_size.1)])?;
    }
    let reader = read().no_deep_data().largest_resolution_level().all_channels();
    let file = reader.first_valid_layer().all_attributes().from_buffered(Cursor::new(bytes));
    let layer = file.map_err(damaged)?.layer_data;

    let channels = layer.channel_data.list.iter();
    let (alpha, others): (Vec<_>, Vec<_>) = channels.partition(|channel| channel.name.eq("A"));
    let (([grey], _) | ([], [grey])) = (&others[..], &alpha[..]) else {
        let names: Vec<String> = others.iter().map(|channel| channel.name.to_string()).collect();
        return Err(format!(
            "its channels are {}, not R, G and B or a single one",
            names.join(", ")
        ));
    };
    let mut alphas = alpha.iter().flat_map(|channel| channel.sample_data.values_as_f32());
    let pixel = |level| [level, level, level, alphas.next().unwrap_or(1.0)];
    let values: Vec<f32> = grey.sample_data.values_as_f32().flat_map(pixel).collect();
    if values.len() != layer.size.area() * 4 {
        return Err("its channel is subsampled, which is not supported".to_owned());
    }
    Ok(Image::new([layer.size.0 as u32, layer.size.1 as u32], Pixels::Linear(values)))
}
