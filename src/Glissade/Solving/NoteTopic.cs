namespace Glissade.Solving;

/// <summary>What the user is told once, however often the evidence changes.</summary>
internal enum NoteTopic { Valleys, IdleVariables, RareLosses }
