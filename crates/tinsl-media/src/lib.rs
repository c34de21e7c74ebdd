//! Images, video and sound for the Tinsl command line and studio.
