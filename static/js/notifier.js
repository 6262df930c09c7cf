// The service worker that shows notifications. It handles no request, so no page is ever served from a cache.
addEventListener("notificationclick", (event) => {
  event.notification.close();
  event.waitUntil(clients.openWindow(event.notification.data));
});
