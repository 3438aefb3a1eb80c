using Microsoft.AspNetCore.Identity;

namespace DisdroNet.Server.Storage;

/// <summary>What a person may do. The numbers are stored, so they never change.</summary>
public enum Role
{
    Reader = 0,
    Administrator = 1,

    /// <summary>A reader who may also upload, exclude periods, write notes and acknowledge alerts.</summary>
    Technician = 2,
}

internal sealed class User : IdentityUser
{
    public Role Role { get; set; }
}
