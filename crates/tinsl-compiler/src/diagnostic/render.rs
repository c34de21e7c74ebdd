//! Diagnostics as text, in rustc's style.

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};

use super::Diagnostic;
use crate::source::{Sources, Span};

impl Diagnostic {
    /// The message with annotated lines of source, in ANSI colours if `color` is set.
    pub fn render(&self, sources: &Sources, color: bool) -> String {
        let level = if self.is_error() { Level::ERROR } else { Level::WARNING };
        let mut files = vec![self.span.source];
        for (span, _) in &self.labels {
            if !files.contains(&span.source) {
                files.push(span.source);
            }
        }
        let snippets = files.into_iter().map(|file| {
            let source = &sources[file];
            let primary = (file == self.span.source).then_some((self.span, None));
            let labels = self.labels.iter().filter(|(span, _)| span.source == file);
            let marks: Vec<_> =
                primary.into_iter().chain(labels.map(|(span, text)| (*span, Some(text)))).collect();
            let covered = marks.iter().map(|(span, _)| *span).reduce(Span::to).unwrap_or(self.span);
            // Handing over only the lines involved keeps many errors in a long file quick.
            let text = source.text();
            let start = text[..covered.start as usize].rfind('\n').map_or(0, |at| at + 1);
            let end = text[covered.end as usize..]
                .find('\n')
                .map_or(text.len(), |at| at + covered.end as usize);
            let annotations = marks.into_iter().map(|(span, label)| {
                let range = span.start as usize - start..span.end as usize - start;
                match label {
                    None => AnnotationKind::Primary.span(range),
                    Some(label) => AnnotationKind::Context.span(range).label(label.as_str()),
                }
            });
            Snippet::source(&text[start..end])
                .path(source.name.as_str())
                .line_start(source.position(start as u32).0 as usize)
                .annotations(annotations)
        });
        let group = level
            .primary_title(self.message.as_str())
            .id(self.code.as_str())
            .elements(snippets)
            .elements(self.help.iter().map(|help| Level::HELP.message(help.as_str())));
        let renderer = if color { Renderer::styled() } else { Renderer::plain() };
        renderer.render(&[group])
    }
}
