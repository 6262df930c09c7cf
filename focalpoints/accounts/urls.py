from django.contrib.auth.views import LoginView, LogoutView
from django.urls import path

PUBLIC = {"access": "public"}

urlpatterns = [
    path("sign-in/", LoginView.as_view(template_name="accounts/sign_in.html"), PUBLIC, name="sign-in"),
    path("sign-out/", LogoutView.as_view(), PUBLIC, name="sign-out"),
]
