//! What the controls, the pointer and the sound set uniforms to.

use std::collections::HashMap;

use tinsl_media::{Spectrum, band_of_uniform};
use tinsl_plan::{Choice, Element, Parameter, Scalar};
use tinsl_runtime::Runner;

/// Settings are kept by name, so they outlast even an edit that removes their uniform for a while.
/// One applies only while the declaration has the default that it had: editing that shows at once.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Values {
    uniforms: HashMap<String, Setting>,
    /// The default, and the value chosen in its place.
    options: HashMap<String, (String, String)>,
    /// The pointer in the units of `npos`, and whether its first and second buttons are down.
    pub mouse: Option<[f64; 4]>,
    pub spectrum: Option<Spectrum>,
}

#[derive(Clone, Debug, PartialEq)]
struct Setting {
    scalars: Vec<Scalar>,
    default: Vec<f64>,
    value: Vec<f64>,
}

impl Values {
    pub fn get(&self, parameter: &Parameter) -> Vec<f64> {
        if let (true, Some(mouse)) = (follows_pointer(parameter), self.mouse) {
            return mouse[..parameter.default.len()].to_vec();
        }
        match (self.level(parameter), self.setting(parameter)) {
            (Some(level), _) => vec![f64::from(level)],
            (None, setting) => setting.unwrap_or(&parameter.default).to_vec(),
        }
    }

    /// What the uniform's control was set to, unless that is its default.
    pub fn setting(&self, parameter: &Parameter) -> Option<&[f64]> {
        let setting = self.uniforms.get(&*parameter.name)?;
        let applies =
            setting.default == *parameter.default && setting.scalars == parameter.ty.scalars();
        (applies && setting.value != setting.default).then_some(&setting.value)
    }

    pub fn set(&mut self, parameter: &Parameter, value: &[f64]) {
        let scalars = parameter.ty.scalars();
        let value = scalars
            .iter()
            .zip(value)
            .map(|(scalar, it)| scalar.decode(scalar.encode(*it)))
            .collect();
        self.uniforms.insert(
            parameter.name.to_string(),
            Setting { scalars, default: parameter.default.to_vec(), value },
        );
    }

    /// The level of the band that a uniform follows, while there is sound.
    pub fn level(&self, parameter: &Parameter) -> Option<f32> {
        Some(self.spectrum.as_ref()?[band(parameter)?])
    }

    /// The index of an option's value.
    pub fn choice(&self, option: &Choice) -> usize {
        let default = option.default as usize;
        let chosen =
            self.options.get(&*option.name).filter(|(was, _)| *was == option.values[default]);
        chosen
            .and_then(|(_, chosen)| option.values.iter().position(|it| it == chosen))
            .unwrap_or(default)
    }

    pub fn choose(&mut self, option: &Choice, index: usize) {
        let name = |index: usize| option.values[index].to_string();
        self.options.insert(option.name.to_string(), (name(option.default as usize), name(index)));
    }

    /// Returns every control to its default.
    pub fn clear(&mut self) {
        self.uniforms.clear();
        self.options.clear();
    }

    /// Sets the runner's uniforms and options, and says whether any changed.
    pub fn apply(&self, runner: &mut Runner) -> bool {
        let (plan, words) = runner.plan_and_words_mut();
        let before = words.to_vec();
        for parameter in &plan.parameters {
            parameter.write(words, &self.get(parameter));
        }
        for option in &plan.options {
            words[option.word as usize] = self.choice(option) as u32;
        }
        before != words
    }
}

pub fn follows_pointer(parameter: &Parameter) -> bool {
    parameter.name == "mouse"
        && parameter.ty.length.is_none()
        && matches!(parameter.ty.element, Element::Vector(Scalar::Float, _))
}

pub fn band(parameter: &Parameter) -> Option<usize> {
    let is_float =
        parameter.ty.length.is_none() && parameter.ty.element == Element::Scalar(Scalar::Float);
    band_of_uniform(&parameter.name).filter(|_| is_float)
}
