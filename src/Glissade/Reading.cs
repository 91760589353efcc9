namespace Glissade;

/// <summary>The value of a call that knows its own noise. Under noise, the call is weighted by it.</summary>
/// <param name="Value">As any other: NaN or an infinity is a failure.</param>
/// <param name="StandardError">That of the value. Null or NaN if this call cannot tell.</param>
public readonly record struct Reading(double Value, double? StandardError);
