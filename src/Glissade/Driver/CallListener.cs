namespace Glissade.Driver;

/// <summary>Is told of each call on the thread that answers it. The value has the user's sign.</summary>
internal delegate void CallListener(Batch batch, int slot, double value, string? failure);
