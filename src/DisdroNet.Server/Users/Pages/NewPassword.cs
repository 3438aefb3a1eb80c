using DisdroNet.Core;

namespace DisdroNet.Server.Users.Pages;

/// <summary>A password that is typed twice, since a slip in a hidden field would lock its owner out.</summary>
public sealed class NewPassword
{
    public string Text { get; set; } = "";

    public string Repeated { get; set; } = "";

    /// <exception cref="BadInputException">The two differ.</exception>
    public string Confirmed() => Text == Repeated ? Text : throw new BadInputException("The two new passwords differ. Type the same one twice.");
}
